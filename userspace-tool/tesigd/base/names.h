/* SPDX-License-Identifier: GPL-2.0 */
/* Values as text, for messages. Each lasts to the end of the enclosing block. */
#ifndef TESIGD_BASE_NAMES_H
#define TESIGD_BASE_NAMES_H

#include <arpa/inet.h>

#include "address.h"

#define VALUE_TEXT ((char[VALUE_TEXT_SIZE]){ 0 })

static inline const char *address_text(const struct in6_addr *address, char text[VALUE_TEXT_SIZE])
{
	if (address_is_ipv4(address))
		return inet_ntop(AF_INET, &address->s6_addr32[3], text, VALUE_TEXT_SIZE);
	return inet_ntop(AF_INET6, address, text, VALUE_TEXT_SIZE);
}

#define address_name(address) address_text(address, VALUE_TEXT)
#define id_name(id) inet_ntop(AF_INET, &(uint32_t){ htonl(id) }, VALUE_TEXT, VALUE_TEXT_SIZE)
#define rate_name(rate) format_rate(rate, VALUE_TEXT)

#endif
