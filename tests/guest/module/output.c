/*
 * The card's CRTC and encoder, which a test sets in a desktop's place. Write to
 * /proc/ddctest/output:
 *
 * off     No desktop drives the output, as when a card has just loaded.
 * on      One does, in the connector's first mode or the one that follows, as in "on 1280x720@60".
 * deaf    The same, but the sound driver is not told.
 * asleep  The same, but DPMS is off.
 */
#include "rules.h"
#include "sink.h"

#include <drm/display/drm_scdc.h>
#include <drm/drm_modeset_helper.h>
#include <linux/proc_fs.h>

static const char *const output_names[] = { "off", "on", "deaf", "asleep" };
static const struct drm_crtc_funcs crtc_functions = { .destroy = drm_crtc_cleanup };
static const struct drm_encoder_funcs encoder_functions = { .destroy = drm_encoder_cleanup };

int output_add(struct card *card)
{
	struct drm_device *drm = card->connector.dev;
	int ret = drm_crtc_init(drm, &card->crtc, &crtc_functions);

	if (!ret)
		ret = drm_encoder_init(drm, &card->encoder, &encoder_functions,
				       DRM_MODE_ENCODER_TMDS, NULL);
	if (ret)
		return ret;
	card->encoder.possible_crtcs = drm_crtc_mask(&card->crtc);
	return drm_connector_attach_encoder(&card->connector, &card->encoder);
}

static const struct drm_display_mode *find_mode(struct card *card, const char *wanted)
{
	const struct drm_display_mode *mode;
	char name[DRM_DISPLAY_MODE_LEN + 16];

	list_for_each_entry(mode, &card->connector.modes, head)
	{
		snprintf(name, sizeof(name), "%s@%d", mode->name, drm_mode_vrefresh(mode));
		if (!wanted || !strcmp(name, wanted))
			return mode;
	}
	return NULL;
}

/* As a driver does at each mode set, and as a healthy sink then answers. */
static void set_scrambling(struct card *card, const struct drm_display_mode *mode)
{
	const bool halves = drm_mode_is_420_only(&card->connector.display_info, mode);
	const bool fast = (halves ? mode->clock / 2 : mode->clock) > HDMI_1_MAX_KHZ;

	sink.scdc.cells[SCDC_TMDS_CONFIG] =
		fast ? SCDC_SCRAMBLING_ENABLE | SCDC_TMDS_BIT_CLOCK_RATIO_BY_40 : 0;
	sink.scdc.cells[SCDC_SCRAMBLER_STATUS] = fast ? SCDC_SCRAMBLING_STATUS : 0;
}

static int set_output(char *text)
{
	struct card *card = card_loaded();
	char *rest = strim(text);
	const int output = match_string(output_names, ARRAY_SIZE(output_names), strsep(&rest, " "));
	const struct drm_display_mode *mode = card ? find_mode(card, rest) : NULL;

	if (!card || output < 0 || (rest && !mode))
		return -EINVAL;
	card->output = output;
	/* sysfs says "enabled" of a connector that has any encoder. */
	card->connector.encoder = output == OUTPUT_OFF ? NULL : &card->encoder;
	card->connector.dpms = output == OUTPUT_ASLEEP ? DRM_MODE_DPMS_OFF : DRM_MODE_DPMS_ON;
	card->crtc.enabled = mode && output != OUTPUT_OFF;
	card->encoder.crtc = card->crtc.enabled ? &card->crtc : NULL;
	if (card->crtc.enabled) {
		drm_mode_copy(&card->crtc.mode, mode);
		set_scrambling(card, mode);
	}
	return 0;
}

static ssize_t output_write(struct file *file, const char __user *from, size_t size, loff_t *at)
{
	char text[48] = "";

	if (size >= sizeof(text) || copy_from_user(text, from, size) || set_output(text))
		return -EINVAL;
	return (ssize_t)size;
}

static const struct proc_ops operations = { .proc_write = output_write };

int ddctest_add_output(void)
{
	return proc_create("ddctest/output", 0200, NULL, &operations) ? 0 : -ENOMEM;
}
