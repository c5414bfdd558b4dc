#!/usr/bin/env bash
# Checks the voltages in each state of the circuits in docs/wiring.md. VERBOSE=1 prints them.
set -euo pipefail
cd "$(dirname "$0")"

if ! command -v ngspice >/dev/null; then
	echo '1..0 # SKIP needs ngspice'
	exit
fi

drawn='bleed=470 pull_up=4.7k rail_c=100n sclk_down=2.2k c02=0 second=0 own_pull_up=1T own_wp=1T
	chip_drives=0 chip_level=0'
# Low and high values for the Pi's boot pulls, which are about 50k, and the BSS138's threshold.
corners=('boot_pull=33k vth=0.8' 'boot_pull=73k vth=1.5')

# Whether the control lines are outputs, vcc and vclk are high, wp or sclk is high, and the bus is low.
declare -A states=([inputs]='0 0 0 0' [on]='1 1 0 0' [on_high]='1 1 1 0' [on_low]='1 1 0 1'
	[off]='1 0 0 0' [off_high]='1 0 1 0' [off_low]='1 0 0 1')

state_parameters() {
	local driven on high low
	read -r driven on high low <<<"${states[$1]}"
	echo "driven$2=$driven on$2=$on high$2=$high low$2=$low"
}

# simulate CIRCUIT FROM TO PARAMETERS NAME...: prints "NAME = VALUE" for each node, 100 ms after the
# change of state. The name "fall" gives the time in ms until the rail is at 1.5 V.
simulate() {
	local circuit=$1 pair name
	local -A values
	for pair in $drawn $(state_parameters "$2" 0) $(state_parameters "$3" 1) $4; do
		values[${pair%=*}]=${pair#*=}
	done
	shift 4
	{
		echo "* $circuit"
		for name in "${!values[@]}"; do echo ".param $name=${values[$name]}"; done
		echo ".include $circuit.cir"
		echo '.options method=gear'
		echo '.tran 0.2m 101m'
		for name; do
			if [ "$name" = fall ]; then
				echo '.meas tran crossing when v(rail)=1.5 fall=1'
				echo ".meas tran fall param='crossing*1000-1'"
			else
				echo ".meas tran $name find v($name) at=101m"
			fi
		done
		echo .end
	} | ngspice -n -b 2>&1
}

# check TITLE CIRCUIT FROM TO PARAMETERS LIMIT...: each limit, such as rail<1.5, holds at both corners.
count=0 failed=0
check() {
	local title=$1 limits=("${@:6}") corner output limit value verdict=ok
	for corner in "${corners[@]}"; do
		# shellcheck disable=SC2046
		output=$(simulate "$2" "$3" "$4" "$corner $5" \
			$(printf '%s\n' "${limits[@]%[<>]*}" | sort -u)) || true
		for limit in "${limits[@]}"; do
			value=$(sed -n "s/^${limit%[<>]*} *= *\([-0-9][-+.e0-9]*\).*/\1/p" <<<"$output")
			if [ -z "$value" ] || ! awk "BEGIN { exit !($value ${limit#"${limit%[<>]*}"}) }"; then
				verdict='not ok' failed=1
			elif [ -z "${VERBOSE:-}" ]; then
				continue
			fi
			echo "# $corner: wanted $limit, got ${value:-$output}"
		done
	done
	echo "$verdict $((++count)) - $title"
}

dead=('rail<0.5' 'chip<1.5' 'wp<0.5' 'vclk<0.5')
for socket in st24xy21:0 24c02:1; do
	name=${socket%:*} bare=c02=${socket#*:}
	monitor="$bare second=1"
	check "$name: boot" eeprom inputs inputs "$bare" "${dead[@]}"
	check "$name: boot, with 2k2" eeprom inputs inputs "$bare pull_up=2.2k" "${dead[@]}"
	check "$name: off, bus driven low" eeprom on off_low "$bare" 'rail<0.05' 'chip<0.05' 'fall<0.1'
	check "$name: off, bus released" eeprom on off "$bare" "${dead[@]}" 'fall<0.1' 'scl<1.3'
	check "$name: off, wp left high" eeprom on_high off_high "$bare" "${dead[@]}" 'fall<0.1'
	check "$name: off, 100u on the rail" eeprom on off "$bare rail_c=100u" 'fall<70'
	check "$name: killed, lines become inputs" eeprom on_low inputs "$bare" "${dead[@]}" 'fall<0.1'
	check "$name: killed, lines stay driven" eeprom on_low on_low "$bare" 'chip>4.5' 'wp<0.4' 'scl<0.4'
	for supply in second=0 second=1; do
		check "$name: on, $supply" eeprom off_low on_high "$bare $supply" 'chip>4.5' 'scl>4' 'sda>4' \
			'wp>4' 'pi_scl>2.3' 'pi_scl<3.4' 'pi_sda<3.4' 'pi_wp<3.4'
		check "$name: on, bus low, $supply" eeprom on on_low "$bare $supply pull_up=2.2k" 'scl<0.4' \
			'sda<0.4' 'wp<0.4'
	done
	# A chip with a second supply lives on, sees SCL fall, and gets no high WP from the buffer.
	for change in 'inputs inputs' 'on off' 'on off_low' 'on_high off_high' 'on_high inputs'; do
		# shellcheck disable=SC2086
		check "$name: second supply, ${change/ / to }" eeprom $change "$monitor" 'rail<0.5' \
			'chip>4.5' 'scl<1.3' 'wp<0.5' 'vclk<0.5'
	done
	check "$name: second supply, with its own pull-ups" eeprom on_high off_high \
		"$monitor own_pull_up=4.7k own_wp=10k" 'rail<1' 'chip>4.5' 'pi_scl<3.4' 'wp<1.5'
	check "$name: without the 470R, boot leaves the chip on" eeprom inputs inputs "$bare bleed=1T" \
		'chip>1.5'
	check "$name: without the 470R, a kill leaves the chip on" eeprom on inputs "$bare bleed=1T" \
		'chip>1.5'
done
check 'st24xy21: on, VCLK high' eeprom off_low on '' 'vclk>4.5'

# The 74AHCT125 takes up to 0.8 V as low; half of that is kept as a margin for noise.
check 'stv0502: boot or killed' stv0502 inputs inputs '' 'pi_sclk<0.4' 'sclk<0.4' 'sdata>3.85' \
	'pi_sdata>2.3' 'pi_sdata<3.4'
check 'stv0502: with 10k on SCLK, boot has no margin' stv0502 inputs inputs \
	'sclk_down=10k boot_pull=33k' 'pi_sclk>0.7'
check 'stv0502: SCLK high' stv0502 on_high on_high '' 'pi_sclk>3' 'sclk>3.85'
check 'stv0502: the host sends 0' stv0502 on_low on_low '' 'sdata<0.4' 'sclk<0.4'
check 'stv0502: the chip sends 0' stv0502 on on chip_drives=1 'pi_sdata<0.6'
check 'stv0502: the chip sends 1' stv0502 on on 'chip_drives=1 chip_level=1' 'pi_sdata>2.3' 'pi_sdata<3.4'
check 'stv0502: both drive' stv0502 on_low on_low 'chip_drives=1 chip_level=1' 'ma<3.7'

echo "1..$count"
exit $failed
