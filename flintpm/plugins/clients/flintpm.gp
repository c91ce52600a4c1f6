\\ flintpm for PARI/GP.
\\
\\   read(externstr("flintpm client gp")[1]);
\\   flintpm("inv", [s, 1; 0, s])
\\   [S, U, V] = flintpm("smith_form", A, "var=x");
\\
\\ The first call starts the program, which then stays on two pipes. FLINTPM in the environment may name it.

flintpm_quoted(value) =
{
  my(text = Str(value));
  if (type(value) == "t_STR" || type(value) == "t_VEC" || type(value) == "t_COL",
    foreach([["\\", "\\\\"], ["\"", "\\\""], ["\n", "\\n"]], pair,
      text = strjoin(strsplit(text, pair[1]), pair[2])));
  Str("\"", text, "\"");
}

flintpm_connect() =
{
  my(folder = externstr("\"${FLINTPM:-flintpm}\" client gp --connect || true"));
  if (#folder != 1, error("flintpm: the program did not start: put it on the PATH, or name it in FLINTPM"));
  my(requests = fileopen(Str(folder[1], "/requests"), "w"));
  [requests, fileopen(Str(folder[1], "/replies"), "r")];
}

\\ The pipes count as idle only between calls, so a call that was interrupted is never taken for the next.
flintpm_ask(request) =
{
  if (flintpm_idle != 1,
    if (type(flintpm_pipes) == "t_VEC", foreach(flintpm_pipes, pipe, iferr(fileclose(pipe), e, 0)));
    flintpm_pipes = 0;
    flintpm_pipes = flintpm_connect());
  flintpm_idle = 0;
  filewrite(flintpm_pipes[1], request);
  fileflush(flintpm_pipes[1]);
  my(reply = filereadstr(flintpm_pipes[2]));
  if (type(reply) != "t_STR", error("flintpm: the program has ended; the next call starts it again"));
  flintpm_idle = 1;
  reply;
}

flintpm(operation, arguments[..]) =
{
  my(words = apply(flintpm_quoted, concat([operation], arguments)));
  my([ok, value, warnings] = eval(flintpm_ask(Str("[", strjoin(words, ","), "]"))));
  foreach(warnings, text, warning("flintpm: ", text));
  if (!ok, error("flintpm: ", value));
  value;
}

addhelp(flintpm, "flintpm(operation, A, ..., \"option=value\"): exact matrix algebra. 'flintpm --help' lists the operations.");
