#ifndef ${NAME}_NO_DECODER

// The decoder is C99, and C++ too. It uses no heap, floating point or mutable globals.
// Cost: the table takes ${table_bytes} bytes. To decode a word, ${name}_decode makes at most
// ${comparisons} comparisons of symbols, and has ${stack_bytes} bytes of arrays on the stack.

// The symbol at a position of a row, counted from 0.
static inline int ${name}_symbol(int32_t row, int position) {
    return ${name}_words[row][position] - ${base};
}

${note}
${distance}
// Returns the row at the least ${noun} from the received word, or -1 for a tie.
// `received` has ${NAME}_LENGTH symbols, which count from ${base} as in the table. An erasure is -1,
// and any other symbol out of range counts as one. Errors always corrected: ${corrected}.
static inline int32_t ${name}_decode(const int16_t *received) {
    int16_t seen[${NAME}_LENGTH];
    int32_t best = -1, least = 0;
    ${name}_note(received, seen);
    for (int32_t row = 0; row < ${NAME}_SIZE; row++) {
        int32_t distance = ${name}_distance(row, seen);
        if (row == 0 || distance < least) {
            best = row;
            least = distance;
        } else if (distance == least) {
            best = -1;
        }
    }
    return best;
}

${demodulate}// Returns 0 if all is well. Otherwise the table fails its CRC-32 (1), a tie is missed (2), or one
// of up to 16 damaged words is decoded wrongly (3) or demodulated wrongly (4).
static inline int ${name}_self_test(void) {
    int16_t received[${NAME}_LENGTH];
    uint32_t crc = 0xFFFFFFFFu;
    for (int32_t row = 0; row < ${NAME}_SIZE; row++) {
        for (int position = 0; position < ${NAME}_LENGTH; position++) {
            crc ^= (uint32_t)${name}_symbol(row, position);
            for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1u ? 0xEDB88320u : 0u);
        }
    }
    if ((crc ^ 0xFFFFFFFFu) != ${checksum}u) return 1;

    for (int position = 0; position < ${NAME}_LENGTH; position++) received[position] = -1;
    if (${name}_decode(received) != (${NAME}_SIZE > 1 ? -1 : 0)) return 2;

    for (int32_t row = ${NAME}_SIZE - 1; row >= 0; row -= ${step}) {
        for (int position = 0; position < ${NAME}_LENGTH; position++)
            received[position] = (int16_t)(${name}_damaged(row, position, ${corrected}) + ${base});
        if (${name}_decode(received) != row) return 3;
${test_demodulate}    }
    return 0;
}

#endif
