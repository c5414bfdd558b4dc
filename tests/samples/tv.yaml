# A made-up television with HDMI 2.1.
edid_yaml: 1
maker: "DDC"
revision: 3
width_cm: 121
height_cm: 68
features: {colour_type: rgb, preferred_is_native: true}
established_timings: [640x480@60]
descriptors:
  - timing: 3840x2160@60
  - timing: 1920x1080@60
  - range_limits: {min_vertical_hz: 24, max_vertical_hz: 120, min_horizontal_khz: 15, max_horizontal_khz: 255, max_clock_mhz: 1190}
  - name: "Television"
extensions:
  - cta:
      basic_audio: true
      ycbcr444: true
      ycbcr422: true
      data:
        - video: [97, 118, 16, 4, 32]
        - audio:
            - {format: LPCM, channels: 2, rates_khz: [32, 44.1, 48], sample_bits: [16, 24]}
            - {format: AC-3, channels: 6, rates_khz: [48], max_kbit_s: 640}
        - speakers: [FL/FR]
        - hdmi: {physical_address: "1.0.0.0", deep_colour_bits: [10, 12], deep_colour_ycbcr444: true, max_tmds_mhz: 300}
        - hdmi_forum: {version: 1, max_tmds_mhz: 600, scdc: true, frl_gbit_s: 40, ycbcr420_bits: [10], min_hz: 40, max_hz: 120, dsc: true}
        - colorimetry: [BT2020YCC, BT2020RGB]
        - hdr_static: {transfer: [sdr, pq, hlg], metadata_type_1: true, max_luminance_nits: 800, max_average_nits: 400}
        - hdr10_plus: {version: 1}
        - ycbcr420_only: [96]
        - ycbcr420_also: [1]
        - freesync: {version: 1, features: 1, min_hz: 48, max_hz: 120}
      descriptors:
        - timing: 1280x720@60
        - timing: 2560x1440@60
        - timing: 1366x768@60
