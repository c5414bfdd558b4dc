ddctool_job: 1
product: M24
revision: B
ledger: line.db
serials: 1000-1999
serial_text: "M24{serial:06}"
serials_per_product: true
yes: true
inputs:
  vga: {template: m24-vga.yaml, chip: 24c02}
  hdmi: m24-hdmi.yaml
fixtures:
  left: {vga: "sim:24c02,file=a", hdmi: {target: "sim:24c02,file=b"}}
