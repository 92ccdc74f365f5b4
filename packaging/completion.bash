#!/usr/bin/env bash
# Bash completion for fxlab. Commands and options come from its help; the rest is file names.

_fxlab() {
    local current=$2 words=
    if ((COMP_CWORD == 1)); then
        words=$("$1" --help | sed -n 's/^  \([a-z]\{1,\}\) .*/\1/p')
    elif [[ $3 == --preset ]]; then
        words="full diffuse"
    elif [[ $3 == --stage ]]; then
        words="vs hs ds gs ps cs"
    elif [[ $current == -* ]]; then
        words=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null | grep -o -- '--[a-z-]\{1,\}')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _fxlab fxlab
