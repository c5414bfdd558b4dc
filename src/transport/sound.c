#include "transport/sound.h"

#include "transport/attribute.h"

#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CARDS "/proc/asound/card"

/* @text starts with a newline, and so does @key. */
static uint32_t value_of(const char *text, const char *key)
{
	const char *line = strstr(text, key);

	return line ? (uint32_t)strtoul(line + strlen(key), NULL, 0) : 0;
}

/* The file is cardN/eld#CODEC.PIN. */
static struct sound_pin read_pin(const char *path)
{
	char text[4096] = "\n", codec[16] = "";

	attribute_read(text + 1, sizeof(text) - 2, "%s", path);
	attribute_read(codec, sizeof(codec) - 1, "/sys/class/sound/hwC%luD%lu/vendor_id",
		       strtoul(path + strlen(CARDS), NULL, 10),
		       strtoul(strchrnul(path, '#') + 1, NULL, 10));
	return (struct sound_pin){
		.vendor = (uint32_t)strtoul(codec, NULL, 16) >> 16,
		/* Codecs that are not HD Audio have no line eld_valid. */
		.valid = strstr(text, "\nsad_count") != NULL,
		.monitor = value_of(text, "\nmanufacture_id") | value_of(text, "\nproduct_id")
									<< 16,
		.formats = value_of(text, "\nsad_count"),
	};
}

size_t sound_read(struct sound_pin pins[SOUND_MAX_PINS])
{
	glob_t files = { 0 };
	size_t count = 0;

	glob(CARDS "[0-9]*/eld#*", 0, NULL, &files);
	for (size_t i = 0; i < files.gl_pathc && count < SOUND_MAX_PINS; i++) {
		const struct sound_pin pin = read_pin(files.gl_pathv[i]);

		if (pin.valid || !count || pins[count - 1].vendor != pin.vendor)
			pins[count++] = pin;
	}
	globfree(&files);
	return count;
}
