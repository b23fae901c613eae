// The number of pairs of symbols that were received in the other order than the row has them.
static inline int32_t ${name}_distance(int32_t row, const int16_t *seen) {
    int32_t swapped = 0;
    for (int later = 1; later < ${NAME}_LENGTH; later++) {
        int place = seen[${name}_symbol(row, later)];
        for (int earlier = 0; place >= 0 && earlier < later; earlier++)
            swapped += seen[${name}_symbol(row, earlier)] > place;
    }
    return swapped;
}

// For the self-test: a symbol of the row, once its first has moved up to `errors` places on.
static inline int ${name}_damaged(int32_t row, int position, int errors) {
    int last = errors < ${NAME}_LENGTH ? errors : ${NAME}_LENGTH - 1;
    return ${name}_symbol(row, position <= last ? (position + 1) % (last + 1) : position);
}
