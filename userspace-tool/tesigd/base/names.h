/* SPDX-License-Identifier: GPL-2.0 */
/* Values as text, for messages. Each lasts to the end of the enclosing block. */
#ifndef TESIGD_BASE_NAMES_H
#define TESIGD_BASE_NAMES_H

#include <arpa/inet.h>

#include "lib/value.h"

#define VALUE_TEXT ((char[VALUE_TEXT_SIZE]){ 0 })

#define address_name(address) inet_ntop(AF_INET6, address, VALUE_TEXT, VALUE_TEXT_SIZE)
#define id_name(id) inet_ntop(AF_INET, &(uint32_t){ htonl(id) }, VALUE_TEXT, VALUE_TEXT_SIZE)
#define rate_name(rate) format_rate(rate, VALUE_TEXT)

#endif
