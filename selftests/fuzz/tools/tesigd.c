// SPDX-License-Identifier: GPL-2.0
/* The daemon's file. */
#include "../fuzzer.h"
#include "host.h"
#include "tesigd/core/config.h"
#include "tesigd/ospf/instance.h"
#include "tesigd/protocols.h"

int fuzz_input(const uint8_t *data, size_t size)
{
	struct host_output output;
	struct config *config;

	host_begin(data, size, &output);
	config = config_read(lines_open("file"), protocols);
	host_end();
	CHECK(config ? !output.err_size : !!strstr(output.err, "file"));
	if (config) {
		const struct ospf_settings *ospf = config->settings[0];

		CHECK(config->first_label <= config->last_label && ospf->hello < ospf->dead);
		CHECK(!config_check_reload(config, config));
	}
	config_free(config);
	host_output_free(&output);
	return 0;
}
