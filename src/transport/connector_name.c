#include "transport/connector_name.h"

#include "base/text.h"
#include "base/util.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

bool connector_is_name(const char *name)
{
	static const char *const types[] = { "card",	"VGA-",	      "DVI-",	   "HDMI-",
					     "DP-",	"eDP-",	      "LVDS-",	   "DSI-",
					     "DPI-",	"TV-",	      "Virtual-",  "Unknown-",
					     "SVIDEO-", "DIN-",	      "USB-",	   "Composite-",
					     "SPI-",	"Component-", "Writeback-" };
	const size_t length = strlen(name);

	if (!strchr(name, '-') || !isdigit((uint8_t)name[length - 1]) ||
	    length >= CONNECTOR_NAME_SIZE)
		return false;
	for (size_t i = 0; i < length; i++)
		if (!isalnum((uint8_t)name[i]) && name[i] != '-')
			return false;
	for (size_t i = 0; i < COUNT_OF(types); i++)
		if (text_starts_with(name, types[i]))
			return true;
	return false;
}

const char *connector_short_name(const char *name)
{
	return text_starts_with(name, "card") && strchr(name, '-') ? strchr(name, '-') + 1 : name;
}

enum port connector_port(const char *name)
{
	static const struct {
		const char *word;
		enum port port;
	} words[] = {
		{ "VGA", PORT_VGA },	    { "DVI", PORT_DVI },   { "DVID", PORT_DVI },
		{ "DVII", PORT_DVI },	    { "HDMI", PORT_HDMI }, { "HDMIA", PORT_HDMI },
		{ "DisplayPort", PORT_DP }, { "DP", PORT_DP },	   { "eDP", PORT_PANEL },
		{ "LVDS", PORT_PANEL },	    { "DSI", PORT_PANEL }, { "Virtual", PORT_VIRTUAL },
	};
	const char *word = connector_short_name(name);
	const size_t length = strcspn(word, "-_ 0123456789");

	/* A file such as hdmi-1.bin is no connector. */
	if (word[length + strspn(word + length, "-_ 0123456789ABDIabdi")])
		return PORT_OTHER;
	for (size_t i = 0; i < COUNT_OF(words); i++)
		if (strlen(words[i].word) == length && !strncasecmp(word, words[i].word, length))
			return words[i].port;
	return PORT_OTHER;
}

static int32_t number_in(const char *name)
{
	const char *word = connector_short_name(name);

	return (int32_t)(strtoul(word + strcspn(word, "0123456789"), NULL, 10) % 1000);
}

uint32_t connector_distance(const char *typed, const char *name)
{
	/* Xorg's amdgpu and radeon drivers count from 0. */
	const bool from_zero = !number_in(typed) || !strncasecmp(typed, "DisplayPort", 11);

	if (!strcasecmp(connector_short_name(typed), name))
		return 0;
	if (connector_port(typed) == PORT_OTHER || connector_port(typed) != connector_port(name))
		return UINT32_MAX;
	return (uint32_t)abs(number_in(typed) + from_zero - number_in(name));
}
