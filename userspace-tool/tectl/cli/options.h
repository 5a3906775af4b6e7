/* SPDX-License-Identifier: GPL-2.0 */
/* The options that come before a command. */
#ifndef TECTL_OPTIONS_H
#define TECTL_OPTIONS_H

#include <stdbool.h>

struct options {
	bool json;
	bool pretty;
	bool help;
	bool version;
	bool complete; /* the rest of the words are a line to complete */
	const char *netns;
	const char *batch;
	int end;	     /* the index of the first word that is no option */
	unsigned int wanted; /* enum wanted, if the last option lacks its value */
};

/* Those that hold for every command go into the session. Returns an enum status. */
int options_parse(int argc, char **argv, struct options *options);
/* Calls @offer with each option, in its long form or in its short one. */
void options_list(bool long_form, void (*offer)(const char *option));

#endif
