# The right half of a made-up 8K monitor, in DisplayID 2.0.
edid_yaml: 1
maker: "DDC"
input: {digital: true, bits_per_colour: 10, interface: displayport}
width_cm: 70
height_cm: 39
features: {preferred_is_native: true}
descriptors:
  - timing: 3840x2160@60
  - name: "Tiled 2"
extensions:
  - displayid:
      version: 2
      use_case: desktop
      further_sections: 1
      data:
        - product_2: {oui: "12 34 56", product: 0x8001, serial: 88, week: 30, year: 2022, name: "Eight K"}
        - tile_2: {single_enclosure: true, with_one_tile: in-place, columns: 2, rows: 1, column: 1, row: 0,
            width: 3840, height: 4320, oui: "12 34 56", product: 0x8001, serial: 88}
        - timings_2:
            - {width: 3840, height: 4320, clock_mhz: 1066.32, h_blank: 160, h_front: 48, h_sync: 32, v_blank: 123,
               v_front: 3, v_sync: 10, h_positive: true, aspect: by-pixels, preferred: true}
        - range_2: {revision: 1, min_clock_mhz: 100, max_clock_mhz: 1100, min_hz: 48, max_hz: 300, seamless: true}
        - container_id: "20 21 22 23 24 25 26 27 28 29 2a 2b 2c 2d 2e 2f"
  - displayid:
      version: 2
      data:
        - cta_data:
            - audio:
                - {format: LPCM, channels: 2, rates_khz: [48], sample_bits: [16]}
            - speakers: [FL/FR]
        - other: {tag: 0x7E, length: 3, raw: {3: "12 34 56"}}
