/* SPDX-License-Identifier: GPL-2.0 */
/* An interface's name may hold nearly any byte. As a word, it has "/xNN" for each that would not
 * survive a file or a terminal. No name has a slash, so nothing else needs quoting.
 */
#ifndef TE_IFNAME_H
#define TE_IFNAME_H

#include <net/if.h>
#include <stdbool.h>

#define IFNAME_WORD_SIZE (4 * IFNAMSIZ)

/* Where the word will be @quoted, as in JSON, only what is not UTF-8 is replaced. */
const char *format_ifname(const char *name, bool quoted, char word[IFNAME_WORD_SIZE]);
/* Turns @word into the name, in place. Returns an enum status. */
int parse_ifname(char *word);

#endif
