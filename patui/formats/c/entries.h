// Fills `seen` with the received symbols, counted from 0, and with -1 for an erasure.
static inline void ${name}_note(const int16_t *received, int16_t *seen) {
    for (int position = 0; position < ${NAME}_LENGTH; position++) {
        int32_t symbol = (int32_t)received[position] - ${base};
        seen[position] = (int16_t)(symbol >= 0 && symbol < ${NAME}_LENGTH ? symbol : -1);
    }
}
