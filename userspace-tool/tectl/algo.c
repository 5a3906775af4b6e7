// SPDX-License-Identifier: GPL-2.0
#include "algo.h"
#include "put.h"
#include "show.h"

static names algorithms = {
	[TEPLANE_ALGO_HASH_THRESHOLD] = "hash-threshold",
	[TEPLANE_ALGO_MODULO] = "modulo",
	[TEPLANE_ALGO_HRW] = "hrw",
	[TEPLANE_ALGO_RESILIENT] = "resilient",
	[TEPLANE_ALGO_ROUND_ROBIN] = "round-robin",
	[TEPLANE_ALGO_RANDOM] = "random",
	[TEPLANE_ALGO_REPLICATE] = "replicate",
	[TEPLANE_ALGO_ADAPTIVE] = "adaptive",
	[TEPLANE_ALGO_LCM] = "lcm",
	[TEPLANE_ALGO_SPILL] = "spill",
	NULL,
};

static names hashes = { [TEPLANE_HASH_L4] = "l4", [TEPLANE_HASH_L3] = "l3", NULL };

struct setting {
	const char *word;
	enum teplane_algo algo;
	enum teplane_attr type;
	uint32_t min, max, fallback;
	value_parser *parse;
	attr_printer *print;
};

#define SETTING(word, algo, name, parse, print)                                  \
	{                                                                        \
		word, TEPLANE_ALGO_##algo, TEPLANE_A_##name, TEPLANE_MIN_##name, \
			TEPLANE_MAX_##name, TEPLANE_DEFAULT_##name, parse, print \
	}

static const struct setting settings[] = {
	SETTING("gap", ADAPTIVE, GAP, parse_time, print_time),
	SETTING("limit", SPILL, LIMIT, parse_percent, print_percent),
	SETTING("block", SPILL, BLOCK, parse_number, print_u32),
	SETTING("congestion", LCM, CONGESTION, parse_percent, print_percent),
	SETTING("mean", LCM, MEAN, parse_percent, print_percent),
	SETTING("alpha", LCM, ALPHA, parse_fraction, print_fraction),
	SETTING("interval", LCM, INTERVAL, parse_time, print_time),
};

#define SETTING_COUNT (sizeof(settings) / sizeof(*settings))

static const struct setting *setting_next(struct words *words)
{
	for (size_t i = 0; i < SETTING_COUNT; i++)
		if (words_at(words, settings[i].word))
			return &settings[i];
	return NULL;
}

int algo_refuse_setting(struct words *words)
{
	const struct setting *setting = setting_next(words);

	if (!setting)
		return STATUS_DONE;
	return bad_usage("\"%s\" belongs right after \"algo %s\"", setting->word,
			 algorithms[setting->algo]);
}

int algo_parse(struct words *words, struct request *request)
{
	bool seen[SETTING_COUNT] = { false };
	const struct setting *setting;
	uint32_t algo;

	if (words_choice(words, "algorithm", algorithms, &algo))
		return STATUS_USAGE;
	request_put_u32(request, TEPLANE_A_ALGO, algo);
	while ((setting = setting_next(words)) && setting->algo == algo) {
		if (!words_accept_once(words, setting->word, &seen[setting - settings]))
			return words_end(words);
		if (put_value(words, request, setting->type, setting->word, setting->parse,
			      setting->min, setting->max))
			return STATUS_USAGE;
	}
	return STATUS_DONE;
}

int hash_parse(struct words *words, struct request *request)
{
	return put_choice(words, request, TEPLANE_A_HASH, "hash", hashes);
}

void algo_print(const struct reply *entry, bool always)
{
	uint32_t algo = reply_u32(entry, TEPLANE_A_ALGO), hash = reply_u32(entry, TEPLANE_A_HASH);

	print_string(print_unless(!algo && !always), "algo", name_of(algorithms, algo));
	for (const struct setting *setting = settings; setting < settings + SETTING_COUNT;
	     setting++)
		if (entry->attrs[setting->type])
			setting->print(
				print_unless(reply_u32(entry, setting->type) == setting->fallback),
				setting->word, entry, setting->type);
	print_string(print_unless(!hash && !always), "hash", name_of(hashes, hash));
}

bool algo_has_setting(enum teplane_attr type)
{
	for (size_t i = 0; i < SETTING_COUNT; i++)
		if (settings[i].type == type)
			return true;
	return false;
}
