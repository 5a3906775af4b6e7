// SPDX-License-Identifier: GPL-2.0
/* Configuration files, as far as the state that they describe. */
#include <string.h>

#include "../fuzzer.h"
#include "host.h"
#include "lib/report.h"
#include "lib/text.h"
#include "socket.h"
#include "tectl/config/file.h"
#include "tectl/config/marker.h"

/* Prints what "config save" would for the file's state. The output is NULL if it is refused. */
static char *save(const void *text, size_t size)
{
	listing records = { 0 };
	struct config_file file = { .records = &records };
	struct host_output output;
	int status;

	session = (struct session){ 0 };
	kernel = (struct kernel){ 0 };
	host_begin(text, size, &output);
	puts(MARKER_BEGIN);
	status = config_file_read(&file, "file") ?: listing_print(&records);
	puts(MARKER_END);
	config_file_free(&file);
	listing_free(&records);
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

/* The input picks the place. Only the last line end can go unmissed. */
static void check_cut(const char *saved, const uint8_t *data, size_t size)
{
	size_t place = 0;

	for (size_t i = 0; i < size; i++)
		place = 31 * place + data[i];
	CHECK(!save(saved, 1 + place % (strlen(saved) - 2)));
}

int fuzz_input(const uint8_t *data, size_t size)
{
	char *saved = save(data, size), *again;

	if (!saved)
		return 0;
	again = save(saved, strlen(saved));
	CHECK(again && !strcmp(saved, again));
	check_cut(saved, data, size);
	free(saved);
	free(again);
	return 0;
}
