// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <string.h>

#include "error.h"
#include "reply.h"

const struct teplane_error *teplane_error(const struct teplane *te)
{
	return &te->failure.error;
}

int error_set(struct teplane *te, int code, const char *message)
{
	struct failure *failure = &te->failure;

	snprintf(failure->message, sizeof(failure->message), "%s",
		 message && *message ? message : strerror(code));
	failure->error = (struct teplane_error){
		.code = code,
		.message = failure->message,
		.request = -1,
		.owner = -1,
	};
	return -code;
}

/* @siblings are the attributes of the same nest, which have the length of a prefix. */
static void describe(struct teplane_error *error, const struct nlattr *attr,
		     const struct reply *siblings)
{
	error->attr = mnl_attr_get_type(attr);
	if (error->attr == TEPLANE_A_DST)
		error->address = reply_prefix(siblings, TEPLANE_A_DST, TEPLANE_A_DST_LEN);
	else if (error->attr == TEPLANE_A_SRC)
		error->address = reply_prefix(siblings, TEPLANE_A_SRC, TEPLANE_A_SRC_LEN);
	else if (error->attr == TEPLANE_A_VIA)
		error->address = reply_address(siblings, TEPLANE_A_VIA);
	else if (error->attr != TEPLANE_A_NAME)
		error->number = reply_u32(siblings, error->attr);
}

void error_locate(struct teplane *te, const char *start, const char *end, const char *fault)
{
	const struct nlattr *attr = (const struct nlattr *)start;
	bool in_operation = false;
	struct reply siblings;

	while (mnl_attr_ok(attr, (int)(end - (const char *)attr)) && (const char *)attr < fault) {
		const struct nlattr *next = mnl_attr_next(attr);

		if (fault < (const char *)next && (attr->nla_type & NLA_F_NESTED)) {
			in_operation = mnl_attr_get_type(attr) == TEPLANE_A_OP;
			start = mnl_attr_get_payload(attr);
			end = (const char *)next;
			next = (const struct nlattr *)start;
		}
		attr = next;
	}
	if ((const char *)attr != fault || fault >= end)
		return;
	reply_init(&siblings, start, end - start, NULL);
	describe(&te->failure.error, attr, &siblings);
	te->failure.error.in_operation = in_operation;
}
