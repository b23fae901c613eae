// The number of symbols outside a longest subsequence that the row shares with the received word.
// ends[k] is the earliest received position at which a shared subsequence of k + 1 symbols ends.
static inline int32_t ${name}_distance(int32_t row, const int16_t *seen) {
    int16_t ends[${NAME}_LENGTH];
    int longest = 0;
    for (int position = 0; position < ${NAME}_LENGTH; position++) {
        int16_t place = seen[${name}_symbol(row, position)];
        int k = 0;
        if (place < 0) continue;
        while (k < longest && ends[k] < place) k++;
        ends[k] = place;
        if (k == longest) longest++;
    }
    return ${NAME}_LENGTH - longest;
}

// For the self-test: a symbol of the row, once its first `errors` have moved to the end.
static inline int ${name}_damaged(int32_t row, int position, int errors) {
    return ${name}_symbol(row, (position + errors) % ${NAME}_LENGTH);
}
