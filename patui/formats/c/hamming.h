// The number of positions in which the row differs. An erasure adds 1 for every row alike.
static inline int32_t ${name}_distance(int32_t row, const int16_t *seen) {
    int32_t differing = 0;
    for (int position = 0; position < ${NAME}_LENGTH; position++)
        differing += ${name}_symbol(row, position) != seen[position];
    return differing;
}

// For the self-test: a symbol of the row, of which the first `errors` are changed.
static inline int ${name}_damaged(int32_t row, int position, int errors) {
    return (${name}_symbol(row, position) + (position < errors)) % ${NAME}_LENGTH;
}
