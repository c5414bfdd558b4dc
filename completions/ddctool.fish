# fish completion for ddctool. The words come from ddctool's own tables.

function __ddctool_complete
    set -l words (commandline -opc)
    set -l current (commandline -ct)
    for word in ($words[1] __complete $words[2..-1] "$current" 2>/dev/null)
        if test "$word" = :files
            __fish_complete_path "$current"
        else
            echo $word
        end
    end
end

complete -c ddctool -f -a '(__ddctool_complete)'
