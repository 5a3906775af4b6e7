// SPDX-License-Identifier: GPL-2.0
/* Configuration files, as far as the state that they describe. */
#include <string.h>

#include "../fuzzer.h"
#include "host.h"
#include "lib/text.h"
#include "socket.h"
#include "tectl/config_file.h"
#include "tectl/session.h"

/* Prints what "config save" would for the file's state. The output is NULL if it is refused. */
static char *save(const void *text, size_t size)
{
	struct state state = { 0 }, none = { 0 };
	struct host_output output;
	struct record **list;
	int status;

	session = (struct session){ 0 };
	kernel = (struct kernel){ 0 };
	host_begin(text, size, &output);
	status = config_file_read("file", &state) ?:
			 config_file_check("file", &state, &none, TEPLANE_OWNER_STATIC);
	list = state_list(&state);
	for (struct record **entry = list; *entry && !status; entry++)
		printf("%s add %s\n", state_objects[(*entry)->key.kind]->name, (*entry)->text);
	free(list);
	state_free(&state);
	session_close();
	host_end();

	CHECK(!status == !output.err_size && !kernel.changes);
	for (const char *at = status ? output.err : output.out; *at; at += text_character(at))
		CHECK(*at == '\n' || text_printable(at));
	free(output.err);
	if (status)
		free(output.out);
	return status ? NULL : output.out;
}

int fuzz_input(const uint8_t *data, size_t size)
{
	char *saved = save(data, size), *again;

	if (!saved)
		return 0;
	again = save(saved, strlen(saved));
	CHECK(again && !strcmp(saved, again));
	free(saved);
	free(again);
	return 0;
}
