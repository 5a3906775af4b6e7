/* SPDX-License-Identifier: GPL-2.0 */
/* Each takes the next word and puts it in the request. They return an enum status. */
#ifndef TECTL_PUT_H
#define TECTL_PUT_H

#include "lib/words.h"
#include "request.h"

int put_value(struct words *words, struct request *request, enum teplane_attr type,
	      const char *what, value_parser *parse, uint32_t min, uint32_t max);
int put_number(struct words *words, struct request *request, enum teplane_attr type,
	       const char *what, uint32_t min, uint32_t max);
int put_time(struct words *words, struct request *request, enum teplane_attr type, const char *what,
	     uint32_t min_ms, uint32_t max_ms);
int put_choice(struct words *words, struct request *request, enum teplane_attr type,
	       const char *what, names choices);
int put_interface(struct words *words, struct request *request, enum teplane_attr type,
		  const char *what);
int put_address(struct words *words, struct request *request, enum teplane_attr type,
		const char *keyword);
int put_rate(struct words *words, struct request *request);

#endif
