#!/usr/bin/env bash
# The portable program, from a home folder on a system that is read-only but for /etc, /var and /home.
. "$(dirname "$0")/desktop_lib.sh"

for folder in /etc /var /home /run /tmp; do
	mkdir -p $folder /spare
	cp -a $folder/. /spare
	mount -t tmpfs none $folder
	cp -a /spare/. $folder
	rm -r /spare
done
export HOME=/home/user
mkdir -p $HOME /usr/local
mv /portable $HOME/ddctool
rm /usr/bin/ddctool
PATH=$HOME:$PATH
mount -o remount,ro /

test_the_system_is_read_only() {
	exits_with 1 touch /usr/local/file /lib/firmware/file 2>err
	equal "$(grep -c 'Read-only' err)" 2
}

test_write_over_i2c_dev() {
	desktop DVI-D-1
	expect 0 write DVI-D-1 new --yes --reload
	holds new
	same $drm/card1-DVI-D-1/edid new
}

test_write_over_gpio() {
	mksample edid 1 >new
	place 24c02
	expect 0 write gpio:gpiochip0,scl=0,sda=1 new --yes
	holds new
}

test_dump_ddc1() {
	mksample edid 1 >old
	place st24lc21 old vclk/strap=0
	expect 0 dump-ddc1 gpio:gpiochip0,sda=1,vclk=2 --speed 50k
	same out old
}

test_an_override_outlasts_a_boot_and_the_file_in_the_home_folder() {
	local command
	desktop DVI-D-1
	expect 0 override set DVI-D-1 new --yes --persist
	same $drm/card1-DVI-D-1/edid new
	reboot
	same $drm/card1-DVI-D-1/edid own
	command=$(sed -n 's/^ExecStart=//p' $units/ddctool-override-DVI-D-1.service)
	equal "${command%% *}" /var/lib/ddctool/ddctool
	$command >out 2>err || fail "$(cat err)"
	same $drm/card1-DVI-D-1/edid new
	expect 0 override clear DVI-D-1
	same $drm/card1-DVI-D-1/edid own
}

run_tests
