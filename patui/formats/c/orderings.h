// Fills `seen` with the position at which each symbol was first received, or with -1 if it was not.
static inline void ${name}_note(const int16_t *received, int16_t *seen) {
    for (int symbol = 0; symbol < ${NAME}_LENGTH; symbol++) seen[symbol] = -1;
    for (int position = ${NAME}_LENGTH - 1; position >= 0; position--) {
        int32_t symbol = (int32_t)received[position] - ${base};
        if (symbol >= 0 && symbol < ${NAME}_LENGTH) seen[symbol] = (int16_t)position;
    }
}
