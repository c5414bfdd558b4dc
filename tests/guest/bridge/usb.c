/*
 * bridge NAME [WRITES]: plugs that bridge into vhci-hcd, and serves USB/IP until it is killed or
 * unplugged.
 */
#include "bridge.h"

#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>

#define QUEUE 16
#define LOW(word) ((uint8_t)(word))
#define HIGH(word) ((uint8_t)((word) >> 8))

enum {
	SUBMIT = 1,
	UNLINK,
	SUBMITTED,
	UNLINKED
};

/* Big-endian. In a reply, @flags is the status and @length what was transferred. */
struct header {
	uint32_t command, sequence, device, is_in, endpoint, flags, length, unused[3];
	uint8_t setup[8];
};

static const struct bridge *bridge;
static int peer;
static uint8_t reports[QUEUE][REPORT_SIZE];
static size_t queued, sent;
static uint32_t waiting; /* the sequence number of the request for an input report, or 0 */

static void reply(uint32_t command, uint32_t sequence, int32_t status, const uint8_t *data,
		  size_t size)
{
	const struct header header = { htonl(command), sequence, .flags = htonl((uint32_t)status),
				       htonl((uint32_t)size) };

	if (send(peer, &header, sizeof(header), 0) < 0 ||
	    (data && size && send(peer, data, size, 0) < 0))
		exit(1);
}

void usb_send(const uint8_t *report)
{
	memcpy(reports[queued++ % QUEUE], report, REPORT_SIZE);
}

/* A vendor's page, with an input of 64 bytes under each ID, and an output. */
static size_t describe_reports(uint8_t *data)
{
	static const uint8_t head[] = { 0x06, 0x00, 0xff, 0x09, 0x01, 0xa1, 0x01,
					0x15, 0x00, 0x26, 0xff, 0x00, 0x75, 0x08 },
			     tail[] = { 0x09, 0x01, 0x91, 0x02, 0xc0 };
	uint8_t *at = mempcpy(data, head, sizeof(head));

	for (uint32_t id = bridge->first_input; id <= bridge->last_input; id++) {
		at = mempcpy(at, (uint8_t[]){ 0x85, LOW(id) }, id ? 2 : 0);
		at = mempcpy(at,
			     (uint8_t[]){ 0x95, id ? REPORT_SIZE - 1 : REPORT_SIZE, 0x09, 0x01,
					  0x81, 0x02 },
			     6);
	}
	return (size_t)((uint8_t *)mempcpy(at, tail, sizeof(tail)) - data);
}

/* The descriptor's size, or 0 for one that there is not. */
static size_t describe(uint8_t type, uint8_t *data)
{
	const size_t reports_size = describe_reports(data);
	const bool hid = bridge->output;
	const uint8_t device[] = { 18,
				   1,
				   0x00,
				   0x02,
				   0,
				   0,
				   0,
				   64,
				   LOW(bridge->vendor),
				   HIGH(bridge->vendor),
				   LOW(bridge->product),
				   HIGH(bridge->product),
				   0x00,
				   0x01,
				   0,
				   0,
				   0,
				   1 };
	/* One interface; for HID, its descriptor and an interrupt endpoint each way. */
	const uint8_t configuration[] = { 9,
					  2,
					  hid ? 41 : 18,
					  0,
					  1,
					  1,
					  0,
					  0x80,
					  50,
					  9,
					  4,
					  0,
					  0,
					  hid ? 2 : 0,
					  hid ? 3 : 0xff,
					  0,
					  0,
					  0,
					  9,
					  0x21,
					  0x11,
					  0x01,
					  0,
					  1,
					  0x22,
					  LOW(reports_size),
					  0,
					  7,
					  5,
					  0x81,
					  3,
					  64,
					  0,
					  1,
					  7,
					  5,
					  0x01,
					  3,
					  64,
					  0,
					  1 };

	if (type == 0x22)
		return reports_size;
	memcpy(data, type == 1 ? device : configuration,
	       type == 1 ? sizeof(device) : sizeof(configuration));
	return type == 1 ? sizeof(device) : type == 2 ? configuration[2] : 0;
}

static void serve_control(const struct header *header, uint8_t *data)
{
	const uint8_t *s = header->setup;
	const struct control control = { s[0], s[1], (uint16_t)(s[2] | s[3] << 8),
					 (uint16_t)(s[4] | s[5] << 8),
					 (uint16_t)(s[6] | s[7] << 8) };
	const uint32_t kind = control.type >> 5 & 3;
	size_t size = control.length;

	if (kind == 0 && control.request == 6) {
		size = min_size(size, describe(HIGH(control.value), data));
	} else if (kind == 1 && bridge->feature && (control.request == 1 || control.request == 9)) {
		data[0] = LOW(control.value);
		bridge->feature(data, control.request == 9);
	} else if (kind == 2) {
		bridge->vendor_request(&control, data);
	}
	reply(SUBMITTED, header->sequence, size || !control.length ? 0 : -EPIPE,
	      header->is_in ? data : NULL, size);
}

static void serve(const struct header *header)
{
	const size_t length = ntohl(header->length);
	uint8_t data[8192] = { 0 };

	if (ntohl(header->command) == UNLINK) {
		reply(UNLINKED, header->sequence, header->flags == waiting ? -ECONNRESET : 0, NULL,
		      0);
		waiting = header->flags == waiting ? 0 : waiting;
		return;
	}
	if (length > sizeof(data) ||
	    (!header->is_in && length && recv(peer, data, length, MSG_WAITALL) <= 0))
		exit(1);
	if (!header->endpoint) {
		serve_control(header, data);
	} else if (header->is_in) {
		waiting = header->sequence;
	} else {
		reply(SUBMITTED, header->sequence, 0, NULL, length);
		bridge->output(data);
	}
	if (waiting && sent < queued) {
		reply(SUBMITTED, waiting, 0, reports[sent++ % QUEUE], REPORT_SIZE);
		waiting = 0;
	}
}

int main(int argc, char **argv)
{
	static const struct bridge *const all[] = { &cp2112, &cp2112_first, &mcp2221, &ft260,
						    &tiny_usb };
	struct header header;
	int ends[2];

	for (size_t n = 0; n < COUNT_OF(all) && argc > 1; n++)
		bridge = strcmp(argv[1], all[n]->name) ? bridge : all[n];
	wire_unplug_after = argc > 2 ? (uint32_t)strtoul(argv[2], NULL, 10) : 0;

	FILE *attach = bridge && !socketpair(AF_UNIX, SOCK_STREAM, 0, ends) ?
			       fopen("/sys/devices/platform/vhci_hcd.0/attach", "w") :
			       NULL;

	/* Port 0, at full speed. */
	if (!attach || fprintf(attach, "0 %d 1 2", ends[1]) < 0 || fclose(attach)) {
		perror("bridge");
		return 1;
	}
	peer = ends[0];
	while (recv(peer, &header, sizeof(header), MSG_WAITALL) == sizeof(header))
		serve(&header);
	return 0;
}
