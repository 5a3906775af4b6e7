// SPDX-License-Identifier: GPL-2.0
#include "algo.h"
#include "setting.h"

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

#define ROW(algo, field, NAME, parse, print)                                                      \
	{                                                                                         \
		TEPLANE_ALGO_##algo,                                                              \
			SETTING(struct teplane_policy, field, NAME, #field, #field, parse, print) \
	}

static const struct row {
	enum teplane_algo algo;
	struct setting setting;
} rows[] = {
	ROW(ADAPTIVE, gap, GAP, parse_time, print_time),
	ROW(SPILL, limit, LIMIT, parse_percent, print_percent),
	ROW(SPILL, block, BLOCK, parse_number, print_u32),
	ROW(LCM, congestion, CONGESTION, parse_percent, print_percent),
	ROW(LCM, mean, MEAN, parse_percent, print_percent),
	ROW(LCM, alpha, ALPHA, parse_fraction, print_fraction),
	ROW(LCM, interval, INTERVAL, parse_time, print_time),
};

#define ROWS_END (rows + sizeof(rows) / sizeof(*rows))

int policy_refuse_setting(struct words *words)
{
	for (const struct row *row = rows; row < ROWS_END && words_left(words); row++)
		if (words_at(words, row->setting.word))
			return bad_usage("\"%s\" belongs right after \"algo %s\"",
					 row->setting.word, algorithms[row->algo]);
	return STATUS_DONE;
}

static const struct setting *accept_setting(struct words *words, struct teplane_policy *policy)
{
	for (const struct row *row = rows; row < ROWS_END; row++)
		if (row->algo == policy->algo &&
		    accept_given(words, row->setting.word, &policy->given, row->setting.bit))
			return &row->setting;
	return NULL;
}

static int parse_algo(struct words *words, struct teplane_policy *policy)
{
	const struct setting *setting;

	if (words_choice(words, "algorithm", algorithms, &policy->algo))
		return STATUS_USAGE;
	while ((setting = accept_setting(words, policy)))
		if (setting_parse(words, setting, policy))
			return STATUS_USAGE;
	return words->repeated == words->next ? words_end(words) : STATUS_DONE;
}

int policy_parse(struct words *words, struct teplane_policy *policy)
{
	if (accept_given(words, "algo", &policy->given, TEPLANE_GIVEN_ALGO))
		return parse_algo(words, policy);
	if (accept_given(words, "hash", &policy->given, TEPLANE_GIVEN_HASH))
		return words_choice(words, "hash", hashes, &policy->hash);
	return WORDS_NO_MATCH;
}

void policy_merge(struct teplane_policy *policy, const struct teplane_policy *change)
{
	enum teplane_hash hash = change->given & TEPLANE_GIVEN_HASH ? change->hash : policy->hash;

	if (change->given & TEPLANE_GIVEN_ALGO)
		*policy = *change;
	policy->hash = hash;
}

void policy_print(const struct teplane_policy *policy, bool always)
{
	print_string(print_unless(!policy->algo && !always), "algo",
		     name_of(algorithms, policy->algo));
	for (const struct row *row = rows; row < ROWS_END; row++) {
		const struct setting *setting = &row->setting;
		uint32_t value = *setting_field(setting, policy);

		if (value || policy->given & setting->bit)
			setting->print(print_unless(value == setting->fallback), setting->word,
				       value);
	}
	print_string(print_unless(!policy->hash && !always), "hash", name_of(hashes, policy->hash));
}
