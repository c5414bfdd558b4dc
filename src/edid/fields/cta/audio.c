/* Audio formats (CTA-861-H, 7.5.2) and speakers. */
#include "edid/fields/cta/kinds.h"

/* clang-format off */
#define FORMAT(min, max) WHEN(BITS(0, 6, 3), min, max)

const struct layout layout_audio_format = { .size = 3, .one_line = true, .fields = FIELDS(
	NUMBER("format", BITS(0, 6, 3), .flags = FIELD_REQUIRED, .words = "reserved LPCM AC-3 MPEG-1 MP3 "
	       "MPEG-2 AAC DTS ATRAC DSD E-AC-3 DTS-HD TrueHD DST WMA-Pro extended"),
	NUMBER("channels", BITS(0, 2, 0), .bias = 1, SHOWN),
	FLAGS("rates_khz", BITS(1, 6, 0), .words = "32 44.1 48 88.2 96 176.4 192"),
	FLAGS("sample_bits", BITS(2, 2, 0), .words = "16 20 24", FORMAT(1, 1)),
	NUMBER("max_kbit_s", BYTE(2), .scale = 8, FORMAT(2, 8)),
	NUMBER("options", BYTE(2), .flags = FIELD_IN_HEX, FORMAT(9, 14)),
	NUMBER("extended_format", BITS(2, 7, 3), FORMAT(15, 15), .words = "4=HE-AAC HE-AAC-v2 AAC-LC DRA "
	       "HE-AAC-surround - AAC-LC-surround MPEG-H AC-4 LPCM-3D"),
	NUMBER("options", BITS(2, 2, 0), .flags = FIELD_IN_HEX, FORMAT(15, 15))
) };

const struct layout cta_audio = { "audio", CTA_AUDIO, "audio formats", .fields = FIELDS(
	FROM("formats", FIELD_ENTRIES, 1, .layout = &layout_audio_format, .flags = FIELD_MAIN)
) };

const struct layout cta_speakers = { "speakers", CTA_SPEAKERS, "audio speakers", 4, .fields = FIELDS(
	FLAGS("places", BYTES(1, 3), .flags = FIELD_MAIN, .words = "FL/FR LFE1 FC BL/BR BC FLc/FRc RLC/RRC "
	      "FLw/FRw TpFL/TpFR TpC TpFC LS/RS LFE2 TpBC SiL/SiR TpSiL/TpSiR TpBL/TpBR BtFC BtFL/BtFR TpLS/TpRS")
) };
/* clang-format on */
