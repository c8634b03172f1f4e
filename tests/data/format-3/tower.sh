# An online program that stacks every rectangle in strip 0. Its bytes are part of its version.
echo "online gap=0"
while read -r first rest; do
    case $first in
    problem) top=0 gap=${rest##*gap=} && gap=${gap%% *} ;;
    *) echo "0 0 $top" && top=$((top + rest + gap)) ;;
    esac
done
