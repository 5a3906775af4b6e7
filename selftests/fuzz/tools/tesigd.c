// SPDX-License-Identifier: GPL-2.0
/* The daemon's file. */
#include <string.h>

#include "../fuzzer.h"
#include "host.h"
#include "tesigd/config.h"

int fuzz_input(const uint8_t *data, size_t size)
{
	struct host_output output;
	struct config fresh;
	struct lines *lines;
	int status;

	host_begin(data, size, &output);
	lines = lines_open("file");
	status = config_read(lines, &fresh);
	lines_close(lines);
	host_end();
	CHECK(status ? !!strstr(output.err, "file") : !output.err_size);
	CHECK(status ||
	      (fresh.first_label <= fresh.last_label && fresh.ospf_hello < fresh.ospf_dead));
	list_for_each(lsp, &fresh.lsps)
		CHECK(status || (config_same_paths(lsp, lsp) && lsp->pins.count <= MAX_LEGS &&
				 lsp->fec.dst_len <= 8 * lsp->fec.size));
	config_free(&fresh);
	host_output_free(&output);
	return 0;
}
