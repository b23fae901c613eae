
        // The row's tones over weak noise, and an interferer on tone 0. This takes ${bytes} bytes.
        uint16_t energies[(int32_t)${NAME}_LENGTH * ${NAME}_LENGTH];
        for (int slot = 0; slot < ${NAME}_LENGTH; slot++) {
            uint16_t *tones = energies + (int32_t)slot * ${NAME}_LENGTH;
            for (int tone = 0; tone < ${NAME}_LENGTH; tone++) tones[tone] = (uint16_t)(tone & 7);
            tones[${name}_symbol(row, slot)] = 100;
            tones[0] = (uint16_t)(10000 + slot);
        }
        if (${name}_demodulate(energies, 100) != row) return 4;
