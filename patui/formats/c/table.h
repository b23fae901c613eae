#ifndef PATUI_${NAME}_H
#define PATUI_${NAME}_H

#include <stdint.h>

#define ${NAME}_SIZE ${size}
#define ${NAME}_LENGTH ${n}
${distance}
static const uint${bits}_t ${name}_words[${NAME}_SIZE][${NAME}_LENGTH] = {
