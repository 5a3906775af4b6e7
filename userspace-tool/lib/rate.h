/* SPDX-License-Identifier: GPL-2.0 */
#ifndef TE_RATE_H
#define TE_RATE_H

#define RATE_TEXT_SIZE 32

/* A rate to be read by people, to four figures: "9.953 Gbit/s". */
const char *rate_text(double bits_per_second, char text[RATE_TEXT_SIZE]);

#endif
