// Stands in for tor.exe, and for its transport, and connects to nothing. Like tor.exe it uses the ANSI functions,
// and splits a transport's line at spaces. It leaves a file named "started" in its data folder if all of that worked.
#include <stdio.h>
#include <string.h>
#include <windows.h>

static char *unquote(char *text) {
    char *out = text;
    for (char *in = text + 1; *in != '"'; in++) {
        *out++ = *in == '\\' ? *++in : *in;
    }
    *out = 0;
    return text;
}

static int start_transport(char *line) {
    STARTUPINFOA startup = {.cb = sizeof startup};
    PROCESS_INFORMATION process;
    strtok(line, " ");
    strtok(NULL, " ");
    return CreateProcessA(NULL, strtok(NULL, " "), NULL, NULL, FALSE, 0, NULL, NULL, &startup, &process);
}

int main(int count, char **arguments) {
    if (count != 5) {
        return puts("pow: yes") < 0;
    }
    char line[8192], proof[8192] = "";
    FILE *torrc = fopen(_fullpath(NULL, arguments[4], 0), "r");
    if (!torrc || !fopen(arguments[2], "r")) {
        return puts("Reading config failed"), 1;
    }
    while (fgets(line, sizeof line, torrc)) {
        char *value = strchr(line, '"');
        if (strstr(line, "DataDirectory ") == line) {
            snprintf(proof, sizeof proof, "%s\\started", unquote(value));
        }
        if (strstr(line, "ClientTransportPlugin ") == line && !start_transport(unquote(value))) {
            return 1;
        }
    }
    return !fopen(proof, "w");
}
