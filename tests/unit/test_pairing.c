/* Which bus a connector is paired with, for a read and for a write. No device is involved. */
#include "target/pairing_match.h"
#include "unit/unit.h"

#define NONE (-1)
#define SILENT (-2)
#define MAX_COUNT 4

/*
 * A word for each connector, of which the first is asked for. Its first letter is the kernel's
 * copy: a monitor from A on, '-' for none, 'N' for NVIDIA's stand-in, or '.' if it is disconnected.
 * After that: 'o' overridden, 'f' forced off, 'n' forced on, 'x' the last bus has its name, and 'w'
 * ddctool wrote the last bus through it.
 *
 * A letter for each bus: a monitor, in lower case if damaged; '.' silent, '#' blank or foreign, '?'
 * unread. All are of one model but Z.
 */
static const struct {
	const char *sockets, *buses;
	int read, write;
	bool hides_damaged;
} cases[] = {
	{ "A B .", "B.A", 2, 2, false },
	{ "A -", "zA", 1, 1, false },
	{ "A -", "bA", 1, NONE, false },
	{ "A", "A?", NONE, NONE, false },
	/* A chip that is no monitor's is never taken, and is in nobody's way. */
	{ "A .", "#A", 1, 1, false },
	{ "A B .", "#AB", 1, 1, false },
	{ "N .", "#a", 1, 1, false },
	{ "N", "#", NONE, NONE, false },
	{ "A .", "#.", NONE, NONE, false },
	{ "A B", "#B", NONE, NONE, false },
	/* Identical monitors. */
	{ "A A", "AA", NONE, NONE, false },
	{ "A A", "A.", NONE, NONE, false },
	{ "A A", "aA", NONE, NONE, false },
	{ "A .", "AA", NONE, NONE, false },
	{ "N A", "AA", NONE, NONE, false },
	{ "N A", "Aa", 1, NONE, false },
	{ "A N", "aA", NONE, NONE, false },
	{ "N A A", "AbA", 1, NONE, false },
	{ "N A A", "Ab.", NONE, NONE, false },
	/* The one bus that is left over. */
	{ "N B . .", ".aB", 1, NONE, false },
	{ "- .", "a.", 0, 0, false },
	{ "A .", "a.", 0, 0, false },
	{ "N", "A", 0, 0, false },
	{ "N N", "a.", NONE, NONE, false },
	{ "N .", "ab", NONE, NONE, false },
	{ "N B", ".B", SILENT, SILENT, false },
	{ "A B", ".B", NONE, NONE, false },
	/* Monitors that the kernel does not show. */
	{ "N .", ".B", 1, NONE, false },
	{ "A .", ".B", NONE, NONE, false },
	{ "A .", ".z", NONE, NONE, false },
	{ "A .", "aA", NONE, NONE, false },
	{ "A .", "BA", 1, NONE, false },
	{ "A .f", ".A", 1, NONE, false },
	{ "N .f", ".b", NONE, NONE, false },
	{ "-n .", ".b", NONE, NONE, false },
	{ "A .", ".b", 1, NONE, true },
	/* Overrides. */
	{ "Bo .", "AB", NONE, NONE, false },
	{ "Bo .", ".B", 1, NONE, false },
	{ "Bo B", "aB", 0, NONE, false },
	{ "A Bo", "aA", NONE, NONE, false },
	{ "A Bo", "bA", 1, NONE, false },
	{ "N Bo", ".b", NONE, NONE, false },
	/* A disconnected connector. */
	{ ". B", "aB", 0, NONE, true },
	{ ".", "a", 0, 0, true },
	{ ". .", "a.", NONE, NONE, true },
	/* A bus with the connector's name. */
	{ "Ax A", "AA", 1, 1, true },
	{ ".x B .", "B#", 1, 1, true },
	{ "Ax .", "A.", 0, 0, true },
	/* After a write. */
	{ "Aw B .", "BB", 1, 1, false },
	{ "B Aw .", "BB", 0, 0, false },
	{ "Aw B", "AB", 0, 0, false },
};

static void make_monitor(struct edid *edid, char letter)
{
	sample_edid(edid, 2, (uint32_t)letter & 0x1f);
	if (letter == 'z')
		edid->bytes[EDID_PRODUCT] ^= 0x55;
	if (letter >= 'a')
		edid->bytes[0x1c] ^= 1;
}

static void make_stand_in(struct edid *edid)
{
	sample_from_hex(edid, "00ffffffffffff003ac4");
	memset(edid->bytes + edid->size, 0, EDID_BLOCK - edid->size);
	edid->size = EDID_BLOCK;
}

static void make_bus(struct pairing_bus *bus, char letter, uint32_t number)
{
	*bus = (struct pairing_bus){ .number = number, .instance = number + 1 };
	if (letter == '.') {
		bus->answer = ANSWER_NONE;
	} else if (letter == '?') {
		error_set(&bus->why, STATUS_NO_DEVICE, "no permission to open the bus");
	} else if (letter == '#') {
		bus->answer = ANSWER_OTHER;
		sample_noise(&bus->edid, 2 * EDID_BLOCK, 1);
	} else {
		bus->answer = letter >= 'a' ? ANSWER_DAMAGED : ANSWER_VALID;
		make_monitor(&bus->edid, letter);
	}
}

static void make_socket(struct pairing_socket *s, const char *word, struct pairing_bus *last)
{
	s->connector.connected = word[0] != '.';
	if (word[0] == 'N')
		make_stand_in(&s->copy);
	else if (word[0] >= 'A')
		make_monitor(&s->copy, word[0]);
	s->overridden = word[1] == 'o';
	if (word[1] == 'x')
		snprintf(last->adapter, sizeof(last->adapter), "%s", s->connector.name);
	if (word[1] == 'f')
		s->force = FORCE_OFF;
	if (word[1] == 'n')
		s->force = FORCE_ON;
	if (word[1] == 'w') {
		s->written.instance = last->instance;
		memcpy(s->written.base, last->edid.bytes, EDID_BLOCK);
	}
}

static int match(const struct pairing *pairing, bool writes)
{
	size_t index = 0;
	const enum pairing_result result = pairing_match(pairing, "DP-0", writes, &index, &err);

	if (result == PAIRING_FOUND)
		return (int)index;
	ck_assert_int_eq(err.status, STATUS_NO_DEVICE);
	return result == PAIRING_SILENT ? SILENT : NONE;
}

START_TEST(a_connector_gets_a_bus_only_on_evidence)
{
	static struct pairing_socket sockets[MAX_COUNT];
	static struct pairing_bus buses[MAX_COUNT];
	struct pairing p = { .sockets = sockets, .buses = buses };

	memset(sockets, 0, sizeof(sockets));
	for (; cases[_i].buses[p.bus_count]; p.bus_count++)
		make_bus(&buses[p.bus_count], cases[_i].buses[p.bus_count], (uint32_t)p.bus_count);
	for (const char *word = cases[_i].sockets; *word; p.socket_count++) {
		struct pairing_socket *s = &sockets[p.socket_count];

		snprintf(s->connector.full, sizeof(s->connector.full), "DP-%zu", p.socket_count);
		memcpy(s->connector.name, s->connector.full, sizeof(s->connector.name));
		s->connector.driver =
			graphics_driver_find(cases[_i].hides_damaged ? "nouveau" : "nvidia");
		make_socket(s, word, &buses[p.bus_count - 1]);
		word += strcspn(word, " ");
		word += strspn(word, " ");
	}
	ck_assert_int_eq(match(&p, false), cases[_i].read);
	ck_assert_int_eq(match(&p, true), cases[_i].write);
}

void add_tests(TCase *tests)
{
	tcase_add_loop_test(tests, a_connector_gets_a_bus_only_on_evidence, 0, COUNT_OF(cases));
}
