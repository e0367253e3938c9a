# shellcheck shell=bash disable=SC2154
# _reslot_words holds, for each command, its flags and operands:
#   --packed    --zone=ZONE    --format=|table|json    [FILE]

_reslot_offer() {
    mapfile -t COMPREPLY < <(compgen -W "$1" -- "$2")
}

_reslot_offer_files() {
    compopt -o default 2>/dev/null
}

# The next word of the commands that start with $1.
_reslot_next_words() {
    local name
    for name in "${!_reslot_words[@]}"; do
        if [[ $name == "$1"* ]]; then
            name=${name#"$1"}
            echo "${name%% *}"
        fi
    done | sort -u
}

_reslot_arguments() {
    local command=$1 current=$2 previous=$3 word words flags='' takes_files=false
    read -ra words <<<"${_reslot_words[$command]}"
    for word in "${words[@]}"; do
        case $word in
        "$previous=|"*) word=${word#*=} && _reslot_offer "${word//|/ }" "$current" && return ;;
        "$previous=FILE") _reslot_offer_files; return ;;
        "$previous="*) return ;;
        -*) flags+=" ${word%%=*}" ;;
        *FILE*) takes_files=true ;;
        esac
    done
    if $takes_files && [[ $current != -* ]]; then
        _reslot_offer_files
    else
        _reslot_offer "$flags" "$current"
    fi
}

_reslot() {
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    local command=${COMP_WORDS[1]}
    COMPREPLY=()
    # Bash splits --flag=value into three words.
    if [[ $current == = ]]; then
        current=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi

    if ((COMP_CWORD == 1)); then
        _reslot_offer "$(_reslot_next_words '') --help --version" "$current"
    elif [[ $command && ${_reslot_words[$command]-} ]]; then
        _reslot_arguments "$command" "$current" "$previous"
    elif ((COMP_CWORD == 2)); then
        _reslot_offer "$(_reslot_next_words "$command ")" "$current"
    elif [[ ${_reslot_words[$command ${COMP_WORDS[2]}]-} ]]; then
        _reslot_arguments "$command ${COMP_WORDS[2]}" "$current" "$previous"
    fi
}

complete -F _reslot reslot
