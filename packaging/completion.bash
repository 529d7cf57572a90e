#!/usr/bin/env bash
# Bash completion for myrmex. It asks the program for its names, so it never falls behind.
_myrmex() {
  local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices=
  if ((COMP_CWORD == 1)); then
    choices="$("$program" --help | awk '/^  [a-z]/ {print $1}') --help --version"
  elif [[ $previous == --solver ]]; then
    choices=$("$program" solvers | grep '^[a-z]')
  elif [[ $previous == --set ]]; then
    choices=$("$program" solvers | awk '/^[a-z]/ {solver = $1} /^    [a-z]/ {print solver "." $1 "="}')
    compopt -o nospace 2>/dev/null
  elif [[ $previous == --backend ]]; then
    choices="auto cuda cpu emulated"
  elif [[ $previous == --format || $previous == --to ]]; then
    choices=$("$program" check --help | tr -d '\n,' | sed 's/.*One of \([^;]*\);.*/\1/')
  elif [[ $word == -* ]]; then
    choices=$("$program" "$command" --help 2>/dev/null | grep -oE '^ +(-h, )?--[a-z-]+' | grep -oE -e '--[a-z-]+')
  elif [[ $command == generate ]] && ((COMP_CWORD == 2)); then
    choices=$("$program" generate --help | sed -n 's/^  \([a-z-]*\): .*/\1/p')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _myrmex myrmex
