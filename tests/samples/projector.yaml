# A made-up projector with the newer blocks of CTA-861 and HDMI 2.1.
edid_yaml: 1
maker: "DDC"
revision: 3
features: {colour_type: rgb, preferred_is_native: true}
established_timings: [640x480@60]
descriptors:
  - timing: 1920x1080@60
  - name: "Projector"
extensions:
  - cta:
      data:
        - extension_override: {}
        - video: [16, 97, 4]
        - hdmi: {physical_address: "2.1.0.0", max_tmds_mhz: 300}
        - hdmi_sink: {version: 1, max_tmds_mhz: 600, scdc: true, frl_gbit_s: 24, allm: true, min_hz: 48, max_hz: 60}
        - capability: {rgb_range_selectable: true, it_scan: underscanned, ce_scan: both}
        - preference: [97, 129]
        - hdr_static: {transfer: [sdr, pq], metadata_type_1: true}
        - hdr_dynamic: {length: 5, raw: {2: "03 04", 5: "01"}}
        - dolby_vision: {version: 2, dm_version: 4, min_pq: 40, max_pq: 2705, interface: standard-and-low-latency,
            red_x: 0.68, red_y: 0.32, green_x: 0.265, green_y: 0.69, blue_x: 0.148, blue_y: 0.0586}
  - cta:
      data:
        - timings:
            revision: 2
            modes:
              - {width: 2560, height: 1080, clock_mhz: 181.25, h_blank: 160, h_front: 48, h_sync: 32, v_blank: 31,
                 v_front: 3, v_sync: 10, h_positive: true, aspect: 64x27}
