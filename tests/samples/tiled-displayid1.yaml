# The left half of a made-up 5K monitor, in DisplayID 1.3.
edid_yaml: 1
maker: "DDC"
input: {digital: true, bits_per_colour: 10, interface: displayport}
width_cm: 60
height_cm: 34
features: {preferred_is_native: true}
descriptors:
  - timing: 2560x1440@60
  - name: "Tiled 1"
extensions:
  - displayid:
      version: 1
      revision: 3
      product_type: monitor
      further_sections: 1
      data:
        - product: {maker: "DDC", product: 0x5001, serial: 77, week: 12, year: 2019, name: "Five K"}
        - parameters: {width_mm: 597, height_mm: 336, width: 5120, height: 2880, features: [power-management],
            gamma: 2.2, aspect: 1.78, native_bits_per_colour: 8, bits_per_colour: 10}
        - interface: {type: displayport, links: 4, standard_version: 1, standard_revision: 2, rgb_bits: [8, 10],
            protection: hdcp, protection_version: 1, protection_revision: 3}
        - tile: {single_enclosure: true, with_one_tile: scaled, columns: 2, rows: 1, column: 0, row: 0,
            width: 2560, height: 2880, maker: "DDC", product: 0x5001, serial: 77}
        - timings:
            - {width: 2560, height: 2880, clock_mhz: 483.25, h_blank: 160, h_front: 48, h_sync: 32, v_blank: 82,
               v_front: 3, v_sync: 10, h_positive: true, aspect: by-pixels, preferred: true}
  - displayid:
      version: 1
      revision: 3
      data:
        - serial_text: "FK-77"
        - text: "Left half"
        - dmt_timings: [4, 16]
        - cta_timings: [4, 16]
        - range: {min_clock_mhz: 25, max_clock_mhz: 540, min_horizontal_khz: 30, max_horizontal_khz: 180,
            min_h_blank: 80, min_hz: 48, max_hz: 75, min_v_blank: 23, supports: [cvt-rb]}
