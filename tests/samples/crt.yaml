# A made-up CRT that lists its modes in every way that a base block has.
edid_yaml: 1
maker: "DDC"
product: 0x0C17
input: {digital: false, levels_v: 0.700/0.300, sync: [composite, separate]}
width_cm: 36
height_cm: 27
features: {power_modes: [active-off], colour_type: rgb, preferred_is_native: true}
established_timings: [640x480@60, 800x600@75]
standard_timings: [1152x864@75]
descriptors:
  - timing: 1024x768@85
  - standard_timings: [1280x960@85, 1600x1200@75]
  - cvt_codes:
      version: 1
      codes:
        - {height: 1050, aspect: 4x3, preferred_rate: 75hz, rates: [75hz, 60hz]}
  - established_timings: {version: 10, modes: [800x600@85, 1280x1024@85]}
