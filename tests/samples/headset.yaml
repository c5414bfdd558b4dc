# A made-up headset with texts, a descriptor of its maker's own, and blocks that ddctool does not know.
edid_yaml: 1
maker: "DDC"
revision: 3
features: {colour_type: rgb, preferred_is_native: true}
descriptors:
  - timing: 1920x1080@60
  - dummy: {}
  - other: {tag: 0x01, raw: {5: "12 34"}}
  - name: "Headset"
extensions:
  - block_map: {}
  - cta:
      data:
        - video: [16, 1]
        - microsoft: {version: 3, desktop_usage: false, use_case: vr-headset,
            container_id: "10 11 12 13 14 15 16 17 18 19 1a 1b 1c 1d 1e 1f"}
        - other: {tag: 3, oui: 0x123456}
      descriptors:
        - serial_text: "HS-0042"
        - text: "Both eyes"
  - other: {tag: 0x60}
