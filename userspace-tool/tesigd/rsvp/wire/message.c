// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "intserv.h"
#include "message.h"

#define STYLE_BITS 0x1f
#define KEY_ID_BITS ((1ULL << 48) - 1)
#define HAS(name) (1U << PART_##name)
/* RFC 3209, 3.2, 4.3, 4.4 and 4.7.4: there is one for each sender, or only the first counts. */
#define MAY_REPEAT \
	(HAS(FLOWSPEC) | HAS(FILTER) | HAS(LABEL) | HAS(EXPLICIT) | HAS(RECORDED) | HAS(ATTRIBUTE))

static const uint8_t classes[PARTS] = {
	[PART_SESSION] = CLASS_SESSION,
	[PART_HOP] = CLASS_HOP,
	[PART_INTEGRITY] = CLASS_INTEGRITY,
	[PART_TIME_VALUES] = CLASS_TIME_VALUES,
	[PART_ERROR] = CLASS_ERROR,
	[PART_STYLE] = CLASS_STYLE,
	[PART_FLOWSPEC] = CLASS_FLOWSPEC,
	[PART_FILTER] = CLASS_FILTER,
	[PART_SENDER] = CLASS_SENDER,
	[PART_TSPEC] = CLASS_TSPEC,
	[PART_ADSPEC] = CLASS_ADSPEC,
	[PART_LABEL] = CLASS_LABEL,
	[PART_LABEL_REQUEST] = CLASS_LABEL_REQUEST,
	[PART_EXPLICIT] = CLASS_EXPLICIT,
	[PART_RECORDED] = CLASS_RECORDED,
	[PART_HELLO] = CLASS_HELLO,
	[PART_MESSAGE_ID] = CLASS_MESSAGE_ID,
	[PART_RECOVERY_LABEL] = CLASS_RECOVERY_LABEL,
	[PART_RESTART] = CLASS_RESTART,
	[PART_ATTRIBUTE] = CLASS_ATTRIBUTE,
};

/* A Resv of the wildcard style has no FILTER_SPEC, and is to be answered with an error. */
static const uint32_t required[RSVP_TYPES] = {
	[RSVP_PATH] = HAS(SESSION) | HAS(HOP) | HAS(TIME_VALUES) | HAS(LABEL_REQUEST) |
		      HAS(SENDER) | HAS(TSPEC),
	[RSVP_RESV] = HAS(SESSION) | HAS(HOP) | HAS(TIME_VALUES) | HAS(STYLE) | HAS(FLOWSPEC),
	[RSVP_PATH_ERR] = HAS(SESSION) | HAS(ERROR) | HAS(SENDER),
	[RSVP_RESV_ERR] = HAS(SESSION) | HAS(HOP) | HAS(ERROR) | HAS(STYLE),
	[RSVP_PATH_TEAR] = HAS(SESSION) | HAS(HOP) | HAS(SENDER),
	[RSVP_RESV_TEAR] = HAS(SESSION) | HAS(HOP) | HAS(STYLE),
	[RSVP_RESV_CONF] = HAS(SESSION),
	[RSVP_HELLO] = HAS(HELLO),
};

static void skip_rest(struct span *body)
{
	get_span(body, body->size);
}

/* freeRtr sends IPv6's session with the extended tunnel ID of IPv4's. */
static void read_session(struct span *body, struct rsvp_session *session)
{
	session->tail = get_address(body);
	session->tunnel = get_u32(body);
	session->is_short = body->size == SHORT_EXTENDED_SIZE;
	get_bytes(body, session->extended,
		  session->is_short ? SHORT_EXTENDED_SIZE : sizeof(session->extended));
}

static void read_sender(struct span *body, struct rsvp_key *key)
{
	key->head = get_address(body);
	key->lsp_id = get_u32(body) & UINT16_MAX;
}

static void read_error(struct span *body, struct rsvp_error *error)
{
	uint32_t word;

	error->node = get_address(body);
	word = get_u32(body);
	error->flags = word >> 24;
	error->kind = word & 0xffffff;
}

static struct span read_subobjects(struct span *body)
{
	struct span all = *body;

	while (body->size) {
		size_t size = get_u16(body) & 0xff;

		get_span(body, size < 4 || size % 4 ? SIZE_MAX : size - 2);
	}
	return all;
}

/* RFC 3209, 4.7 */
static void read_attribute(struct span *body, bool has_affinities, struct rsvp_message *message)
{
	if (has_affinities) {
		get_u32(body);
		message->needs_colours = get_u64(body);
	}
	get_u16(body);
	message->wishes = get_u8(body);
	message->name = get_span(body, get_u8(body));
	skip_rest(body);
}

/* RFC 2205, 3.10. Even an unknown C-Type of SESSION_ATTRIBUTE is passed on (RFC 3209, 4.7.4). */
static uint32_t objection_to(const struct object *object)
{
	uint8_t class = object_class(object);

	if (class == CLASS_NULL || class == CLASS_SCOPE || class == CLASS_POLICY ||
	    class == CLASS_CONFIRM || class >= FIRST_IGNORED_CLASS)
		return 0;
	if (class == CLASS_MESSAGE_ACK || memchr(classes, class, sizeof(classes)))
		return ERROR_UNKNOWN_TYPE | object->type;
	return ERROR_UNKNOWN_CLASS | object->type;
}

/* Returns an error kind, or 0. It takes all of the body, unless that is malformed. */
static uint32_t read_object(struct object *object, struct rsvp_message *message)
{
	struct span *body = &object->body;
	uint32_t objection = 0;

	switch (object->type) {
	case OBJECT_SESSION:
		read_session(body, &message->key.session);
		return 0;
	case OBJECT_FILTER:
	case OBJECT_SENDER:
		read_sender(body, &message->key);
		return 0;
	case OBJECT_HOP:
	case OBJECT_HOP_WITH_ID:
		message->hop = get_address(body);
		message->handle = get_u32(body);
		break;
	case OBJECT_INTEGRITY:
		message->key_id = get_u64(body) & KEY_ID_BITS;
		message->sequence = get_u64(body);
		message->digest = *body;
		break;
	case OBJECT_TIME_VALUES:
		message->refresh = get_u32(body);
		return 0;
	case OBJECT_ERROR:
	case OBJECT_ERROR_WITH_ID:
		read_error(body, &message->error);
		break;
	case OBJECT_STYLE:
		message->style = get_u32(body) & STYLE_BITS;
		return 0;
	case OBJECT_FLOWSPEC:
		if (!intserv_read_rate(*body, &message->bandwidth) && message->type == RSVP_RESV)
			objection = ERROR_BAD_FLOWSPEC;
		break;
	case OBJECT_TSPEC:
		if (!intserv_read_rate(*body, &message->bandwidth) && message->type == RSVP_PATH)
			objection = ERROR_BAD_TSPEC;
		break;
	case OBJECT_ADSPEC:
		break;
	case OBJECT_LABEL:
		get_u32(body);
		return 0;
	case OBJECT_RECOVERY_LABEL:
		message->recovery_label = get_u32(body);
		return 0;
	case OBJECT_LABEL_REQUEST:
		message->l3pid = get_u32(body);
		return 0;
	case OBJECT_EXPLICIT:
		message->explicit = read_subobjects(body);
		return 0;
	case OBJECT_RECORDED:
		message->recorded = read_subobjects(body);
		return 0;
	case OBJECT_HELLO_REQUEST:
	case OBJECT_HELLO_ACK:
		message->is_request = object->type == OBJECT_HELLO_REQUEST;
		message->instance = get_u32(body);
		message->far_instance = get_u32(body);
		return 0;
	case OBJECT_RESTART:
		get_u32(body);
		message->recovery = get_u32(body);
		return 0;
	case OBJECT_RESV_WANTED:
		message->wants_resvs |=
			body->size == sizeof(uint64_t) && get_u64(body) == RESV_WANTED_MARK;
		break;
	case OBJECT_MESSAGE_ID:
		message->id = get_u64(body);
		message->wants_ack = message->id & ACK_DESIRED;
		message->id &= ACK_DESIRED - 1;
		return 0;
	case OBJECT_MESSAGE_ACK:
	case OBJECT_MESSAGE_NACK:
		get_u64(body);
		return 0;
	case OBJECT_ATTRIBUTE:
	case OBJECT_ATTRIBUTE_WITH_AFFINITIES:
		read_attribute(body, object->type != OBJECT_ATTRIBUTE, message);
		return 0;
	default:
		objection = objection_to(object);
	}
	skip_rest(body);
	return objection;
}

/* An object that repeats a part is checked like the first, but leaves the message as it is. */
static const char *take_object(struct object *object, struct rsvp_message *message)
{
	const uint8_t *class = memchr(classes, object_class(object), sizeof(classes));
	struct span *part = class ? &message->parts[class - classes] : NULL;
	uint32_t objection;

	if (part && part->size) {
		if (!(MAY_REPEAT & 1U << (class - classes)))
			return "an object comes twice";
		objection = read_object(object, &(struct rsvp_message){ .type = message->type });
	} else {
		objection = read_object(object, message);
		if (part)
			*part = object->whole;
	}
	message->objection = message->objection ?: objection;
	return object->body.bad || object->body.size ? "an object is malformed" : NULL;
}

static const char *read_objects(struct span objects, struct rsvp_message *message)
{
	const char *fault = NULL;
	struct object object;

	message->objects = objects;
	while (!fault && object_next(&objects, &object))
		fault = take_object(&object, message);
	return objects.bad ? "an object is malformed" : fault;
}

/* A message that is refused with an error needs only what that error quotes. */
static bool is_complete(const struct rsvp_message *message)
{
	uint32_t needed = required[message->type];

	if (message->objection)
		needed &= HAS(SESSION) | HAS(HOP) | HAS(STYLE);
	for (int part = 0; part < PARTS; part++)
		if (needed & 1U << part && !message_has(message, part))
			return false;
	return true;
}

const char *message_read(struct span bytes, struct rsvp_message *message)
{
	struct span rest = bytes;
	uint16_t checksum;
	const char *fault;
	uint8_t type;

	*message = (struct rsvp_message){ 0 };
	if (get_u8(&rest) >> 4 != RSVP_VERSION)
		return "its version is not 1";
	type = get_u8(&rest);
	checksum = get_u16(&rest);
	get_u16(&rest);
	if (get_u16(&rest) != bytes.size || rest.bad)
		return "its length is wrong";
	if (checksum && checksum_add(0, bytes) != UINT16_MAX)
		return "its checksum is wrong";
	if (type >= RSVP_TYPES || (!required[type] && type != RSVP_ACK))
		return "its type is not known";
	message->type = type;
	fault = read_objects(rest, message);
	return fault || is_complete(message) ? fault : "an object is missing";
}

void message_read_kept(struct span objects, struct rsvp_message *message)
{
	*message = (struct rsvp_message){ 0 };
	read_objects(objects, message);
}

static void read_flow_object(struct object *object, struct rsvp_flow *flow)
{
	uint8_t class = object_class(object);

	if (class == CLASS_FLOWSPEC) {
		flow->flowspec = object->whole;
		intserv_read_rate(object->body, &flow->bandwidth);
	} else if (class == CLASS_FILTER) {
		flow->filter = object->whole;
		read_sender(&object->body, &flow->key);
	} else if (class == CLASS_LABEL && flow->filter.size && !flow->label) {
		flow->label = get_u32(&object->body);
	} else if (class == CLASS_RECORDED && flow->filter.size && !flow->record.size) {
		flow->record = object->whole;
		flow->recorded = object->body;
	}
}

/* RFC 3209, 3.2: a FLOWSPEC holds until the next, and the rest belongs to the FILTER_SPEC before.
 */
bool message_next_flow(const struct rsvp_message *message, struct span *rest,
		       struct rsvp_flow *flow)
{
	struct object object;

	*flow = (struct rsvp_flow){
		.key.session = message->key.session,
		.flowspec = flow->flowspec.size ? flow->flowspec : message->parts[PART_FLOWSPEC],
		.bandwidth = flow->flowspec.size ? flow->bandwidth : message->bandwidth,
	};
	for (struct span after = *rest; object_next(&after, &object); *rest = after) {
		uint8_t class = object_class(&object);

		if (flow->filter.size && (class == CLASS_FLOWSPEC || class == CLASS_FILTER))
			break;
		read_flow_object(&object, flow);
	}
	return flow->filter.size;
}
