#!/usr/bin/env bash
# edited.sh SAMPLE OPTION...: the edit's notes and summary, and then the lines of YAML that it changes.
set -uo pipefail
ddctool convert "$1.hex" --format yaml >old.yaml
ddctool edit "$1.hex" "${@:2}" --format yaml 2>&1 >new.yaml | sed -n '/^\([A-Z]\|note: \|ddctool: \|hint: \)/p' || exit
diff old.yaml new.yaml | sed -n 's/^< */- /p; s/^> */+ /p'
exit 0
