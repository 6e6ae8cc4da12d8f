# shellcheck shell=bash
# Bash completion for pathlift and pathlift-server. Commands and options are read from --help.

# _pathlift_values OPTION HELP     Prints the option's choices. Fails if it wants a file's name.
_pathlift_values() {
  local type
  type=$(sed -n "s/^  \(-.,\)\?$1[ ]\([^ ]*\).*/\2/p" <<<"$2")
  case $1:$type in
    --kernel:NAME) echo auto none vertex-cover dissociation components:{1..8} clique ;;
    --encoding:NAME) echo utf-8 utf-16le utf-16be windows-1252 iso-8859-1 shift_jis gb18030 ;;
    --input-format:NAME)
      echo graphml gexf xgmml dot json gml pajek matrix-market dimacs pace ucinet alist metis \
        graph6 sparse6 digraph6 lgl tgf sif multiline-adjacency-list adjacency-list snap \
        konect csv tsv edge-list adjacency-matrix edge-index xlsx
      ;;
    *\{*\}*) type=${type#*\{} && type=${type%\}*} && echo "${type//,/ }" ;;
    *\|*) echo "${type//|/ }" ;;
    *: | *:[[\(]* | *:FILE* | *:DIR*) return 1 ;;
  esac
}

_pathlift() {
  local program=${1/#\~\//$HOME/} word=$2 previous=$3 help commands typed words
  help=$("$program" --help 2>/dev/null) || return
  commands=$(sed -n '/^Subcommands:/,$s/^  \([a-z]\+\) .*/\1/p' <<<"$help")
  for typed in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
    [[ -n $commands && $'\n'$commands$'\n' == *$'\n'"$typed"$'\n'* ]] || continue
    # A command takes its own options and those for reaching a server.
    help=$("$program" "$typed" --help)$'\n'$(sed -n '/^Reaching/,/^$/p' <<<"$help")
    commands=
    break
  done

  [[ $previous != = ]] || previous=${COMP_WORDS[COMP_CWORD - 2]} # Bash splits --by=length in three.
  if [[ $previous =~ ^-[-a-z]+$ ]] && words=$(_pathlift_values "$previous" "$help"); then
    compopt +o default 2>/dev/null
  elif [[ $word == -* ]]; then
    words=$(sed -n 's/^  \(-[^ ]*\).*/\1/p' <<<"$help" | tr , ' ')
  elif ! grep -qE -- "^  --[-a-z]+ (FILE|DIR)" <(grep -F -- "  $previous " <<<"$help"); then
    words=$commands
  fi
  mapfile -t COMPREPLY < <(compgen -W "${words-}" -- "$word")
}

complete -o default -F _pathlift pathlift pathlift-server
