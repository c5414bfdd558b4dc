#include "edid/blocks/hdmi.h"

#include "edid/blocks/item.h"
#include "edid/fields/families.h"
#include "edid/fields/named.h"

size_t hdmi_lengths(const struct edid *edid, const struct item *hdmi)
{
	const uint8_t *d = edid->bytes + hdmi->at;
	const size_t video =
		hdmi->size ? layout_group_start(named_layout(hdmi), d, hdmi->size, "video") : 0;
	const struct field *vics = layout_field(&layout_hdmi_video, d + video, "hdmi_vics");

	if (!video || video + field_start(vics) + bits_get(d + video, vics->count) > hdmi->size)
		return 0;
	return video + vics->count.at;
}

void hdmi_size_in_cm(struct edid *edid, const struct item *hdmi)
{
	enum {
		IN_CM = 2,
		IN_5_CM
	};
	const size_t lengths = hdmi_lengths(edid, hdmi);
	uint8_t *video = edid->bytes + hdmi->at + lengths - 1;

	if (lengths && layout_get(&layout_hdmi_video, video, "image_size") == IN_5_CM)
		layout_put(&layout_hdmi_video, video, "image_size", IN_CM);
}

void hdmi_forget_svd(struct edid *edid, struct item hdmi, size_t index)
{
	const size_t lengths = hdmi_lengths(edid, &hdmi);
	uint8_t *d = edid->bytes + hdmi.at;

	if (!lengths || index >= 16)
		return;

	const unsigned int multi = layout_get(&layout_hdmi_video, d + lengths - 1, "common_3d");
	const size_t first = lengths + 1 + (d[lengths] >> 5);
	size_t at = first + (multi == 3 ? 0 : 2 * multi), end = first + (d[lengths] & 31U);

	if (at > end || end > hdmi.size)
		return;
	if (multi == 2) {
		const uint32_t mask = (uint32_t)d[at - 2] << 8 | d[at - 1], low = (1U << index) - 1;
		const uint32_t moved = (mask & low) | (mask >> 1 & ~low);

		d[at - 2] = (uint8_t)(moved >> 8);
		d[at - 1] = (uint8_t)moved;
	}
	while (at < end) {
		const size_t size = min_size(d[at] & 8 ? 2 : 1, end - at);

		if (d[at] >> 4 == index) {
			item_splice(edid, &hdmi, at, size, NULL, 0);
			d[lengths] = (uint8_t)(d[lengths] - size);
			end -= size;
			continue;
		}
		if (d[at] >> 4 > index)
			d[at] -= 0x10;
		at += size;
	}
}
