// SPDX-License-Identifier: GPL-2.0
/* Batch files, as far as their words. */
#include <iconv.h>
#include <stdint.h>
#include <string.h>

#include "../fuzzer.h"
#include "host.h"
#include "lib/lines.h"
#include "lib/report.h"

/* Prints each line's number and words, and then the status. */
static struct host_output read_words(const void *text, size_t size, bool as_pipe)
{
	struct host_output output;
	struct lines *lines;
	int status;

	host_begin(text, size, &output);
	lines = lines_open("file");
	lines->endless = as_pipe;
	while (!(status = lines_next(lines)) && lines->count) {
		CHECK(lines->length <= LINES_MAX_LENGTH);
		printf("%lu", lines->number);
		for (int i = 0; i < lines->count; i++) {
			const char *word = lines->words[i];

			CHECK(*word && *word != '#' && !strpbrk(word, " \t\f\v\r\n"));
			printf(" %s", word);
		}
		putchar('\n');
	}
	printf("status %d\n", status);
	lines_close(lines);
	host_end();
	CHECK(!status == !output.err_size);
	return output;
}

static void check_same(const struct host_output *expected, const void *text, size_t size)
{
	struct host_output output = read_words(text, size, false);

	CHECK(!strcmp(output.out, expected->out));
	host_output_free(&output);
}

/* Valid UTF-8 has the same words once the C library has made it UTF-16. */
static void check_utf16(const struct host_output *expected, const uint8_t *text, size_t size)
{
	static iconv_t converters[2];
	size_t room = 2 * size, big = size % 2;
	char *wide = must_have(malloc(room + 2)), *from = (char *)text, *to = wide + 2;

	if (!converters[big])
		converters[big] = iconv_open(big ? "UTF-16BE" : "UTF-16LE", "UTF-8");
	CHECK((intptr_t)converters[big] != -1);
	wide[big] = '\xff';
	wide[!big] = '\xfe';
	if (!iconv(converters[big], &from, &size, &to, &room))
		check_same(expected, wide, to - wide);
	free(wide);
}

static void check_crlf(const struct host_output *expected, const uint8_t *text, size_t size)
{
	uint8_t *longer = must_have(malloc(2 * size)), *to = longer;

	for (size_t i = 0; i < size; i++) {
		if (text[i] == '\n' && (!i || text[i - 1] != '\r'))
			*to++ = '\r';
		*to++ = text[i];
	}
	check_same(expected, longer, to - longer);
	free(longer);
}

int fuzz_input(const uint8_t *data, size_t size)
{
	struct host_output output = read_words(data, size, true);

	check_same(&output, data, size);
	if (size && *data < 0xfe && !memchr(data, 0, size < 2 ? size : 2)) {
		check_utf16(&output, data, size);
		check_crlf(&output, data, size);
	}
	host_output_free(&output);
	return 0;
}
