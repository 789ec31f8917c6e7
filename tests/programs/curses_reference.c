/* What real ncurses does, for the tests to compare ripbar with.
 *
 *   curses_reference labels FORMAT TEXT...
 *       draws soft labels on standard output, label n justified (n - 1) mod 3
 *   curses_reference copywin OVERLAY SROW SCOL DROW DCOL DMAXROW DMAXCOL SOURCE DESTINATION
 *       prints DESTINATION after the copy; each window is lines of equal length
 */
#include <curses.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int labels(int format, int count, char **texts)
{
    if (slk_init(format) == ERR || !newterm(NULL, stdout, stdin))
        return 1;
    for (int n = 0; n < count; n++)
        if (slk_set(n + 1, texts[n], n % 3) == ERR)
            return 1;
    /* No endwin: the screen must stay as it was drawn. */
    return refresh() == ERR || slk_refresh() == ERR;
}

static WINDOW *window_of(char *text)
{
    int rows = 0, cols = (int)strcspn(text, "\n");
    for (char *at = text; *at; at++)
        rows += *at == '\n';
    WINDOW *window = newwin(rows, cols, 0, 0);
    for (int row = 0; row < rows; row++)
        mvwinsnstr(window, row, 0, text + row * (cols + 1), cols);
    return window;
}

static int copy(char **args)
{
    int n[7];
    char line[1024];
    for (int i = 0; i < 7; i++)
        n[i] = atoi(args[i]);
    if (!newterm(NULL, fopen("/dev/null", "w"), stdin))
        return 1;
    WINDOW *source = window_of(args[7]), *destination = window_of(args[8]);
    if (copywin(source, destination, n[1], n[2], n[3], n[4], n[5], n[6], n[0]) == ERR)
        return 1;
    for (int row = 0; row < getmaxy(destination); row++) {
        mvwinnstr(destination, row, 0, line, getmaxx(destination));
        puts(line);
    }
    return 0;
}

int main(int argc, char **argv)
{
    setlocale(LC_ALL, "");
    if (argc >= 3 && strcmp(argv[1], "labels") == 0)
        return labels(atoi(argv[2]), argc - 3, argv + 3);
    if (argc == 11 && strcmp(argv[1], "copywin") == 0)
        return copy(argv + 2);
    return 2;
}
