// Returns the row whose tones have the most energy in all, or -1 for a tie. It takes ${additions}
// additions. energies[slot * ${NAME}_LENGTH + tone] is what a detector measured, with both counted
// from 0. No energy counts for more than `cap`, which keeps interference from deciding. Give it the
// energy of a tone, or 1 for detectors that are only on or off, or 65535 not to clip.
static inline int32_t ${name}_demodulate(const uint16_t *energies, uint16_t cap) {
    int32_t best = -1;
    uint32_t most = 0;
    for (int32_t row = 0; row < ${NAME}_SIZE; row++) {
        uint32_t score = 0;
        for (int slot = 0; slot < ${NAME}_LENGTH; slot++) {
            uint16_t energy = energies[(int32_t)slot * ${NAME}_LENGTH + ${name}_symbol(row, slot)];
            score += energy < cap ? energy : cap;
        }
        if (row == 0 || score > most) {
            best = row;
            most = score;
        } else if (score == most) {
            best = -1;
        }
    }
    return best;
}

