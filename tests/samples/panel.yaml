# A made-up laptop panel that states HDR and variable refresh in DisplayID alone.
edid_yaml: 1
maker: "DDC"
input: {digital: true, bits_per_colour: 10, interface: displayport}
width_cm: 34
height_cm: 21
features: {preferred_is_native: true}
descriptors:
  - timing: 2560x1600@60
  - name: "Panel"
extensions:
  - displayid:
      version: 2
      use_case: generic
      data:
        - parameters_2: {width_mm: 344, height_mm: 215, width: 2560, height: 1600, max_average_nits: 400,
            max_luminance_nits: 616, min_luminance_nits: 0.05, bits_per_colour: 10, gamma: 2.2}
        - interface_2: {rgb_bits: [8, 10], colour_spaces: [sRGB, BT2020-PQ]}
        - adaptive_sync:
            - {min_hz: 48, max_hz: 120, native: true}
