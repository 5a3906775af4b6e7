/* SPDX-License-Identifier: GPL-2.0 */
/* What there is to say of a design besides its table, in sentences. */
#ifndef TE_NOTES_H
#define TE_NOTES_H

#include "teplan/design.h"

typedef LIST(char *) notes_t;

notes_t notes_on(const struct design *design);
void notes_free(notes_t *notes);

#endif
