/* SPDX-License-Identifier: GPL-2.0 */
/* Completion for a shell. The words before the last are parsed as a command is, but never run, and
 * whatever the parser tries once they have run out is offered.
 */
#ifndef TECTL_COMPLETE_H
#define TECTL_COMPLETE_H

/* Prints the words that the last of @argv could become. @argv[0] is not read. */
int complete(int argc, char **argv);

#endif
