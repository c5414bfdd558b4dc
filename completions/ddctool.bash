# bash completion for ddctool. The words come from ddctool's own tables.

_ddctool() {
	local words word line=${COMP_LINE:0:COMP_POINT} done=''
	# Not COMP_WORDS, which is cut at ':' and '='. Without -r, read keeps "a\ b" in one piece.
	# shellcheck disable=SC2162
	read -a words <<<"$line"
	[[ $line != *' ' || $line = *'\ ' ]] || words+=('')
	# Readline replaces only what follows the last of those two characters.
	word=${words[-1]}
	while [[ ${word:${#done}} =~ ^[^:=]*([:=]) && $COMP_WORDBREAKS = *"${BASH_REMATCH[1]}"* ]]; do
		done+=${BASH_REMATCH[0]}
	done

	COMPREPLY=()
	while IFS= read -r line; do
		if [ "$line" = :files ]; then
			mapfile -tO ${#COMPREPLY[@]} COMPREPLY < <(compgen -f -- "${word#--*=}")
			compopt -o filenames 2>/dev/null
		else
			COMPREPLY+=("${line:${#done}}")
		fi
	done < <("${words[0]/#\~/$HOME}" __complete "${words[@]:1}" 2>/dev/null)
	[[ ${COMPREPLY[0]:-} != *[=,] ]] || compopt -o nospace 2>/dev/null
	return 0
}

complete -F _ddctool ddctool
