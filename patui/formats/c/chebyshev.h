// The largest difference between a rank in the row and the rank that was received for that cell.
static inline int32_t ${name}_distance(int32_t row, const int16_t *seen) {
    int32_t largest = 0;
    for (int cell = 0; cell < ${NAME}_LENGTH; cell++) {
        int32_t gap = ${name}_symbol(row, cell) - seen[cell];
        if (gap < 0) gap = -gap;
        if (seen[cell] >= 0 && gap > largest) largest = gap;
    }
    return largest;
}

// For the self-test: a rank of the row, lowered by up to `errors`.
static inline int ${name}_damaged(int32_t row, int position, int errors) {
    int rank = ${name}_symbol(row, position);
    return rank > errors ? rank - errors : 0;
}
