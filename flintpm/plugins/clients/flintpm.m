% RESULT = flintpm (OPERATION, A, ..., "option=value")
%
% Exact matrix algebra. The command "flintpm --help" lists the operations.
%
%   [~, client] = system ("flintpm client octave"); source (strtrim (client));
%   flintpm ("inv", hilb (4))
%   [S, U, V] = flintpm ("smith_form", "[s, 1; 0, s]")
%
% A matrix with symbols is text, both ways. Numbers count as their shortest decimals, and come back correctly
% rounded. Several parts come as a cell array, or as several outputs.
%
% The first call starts the program, which then stays on two pipes. FLINTPM in the environment may name it.

function varargout = flintpm (varargin)
  words = cellfun (@(value) flintpm_quoted (flintpm_text (value)), varargin, "UniformOutput", false);
  reply = eval (flintpm_ask (["[", strjoin(words, ","), "]"]));
  for text = reply{3}
    warning ("flintpm:input", "flintpm: %s", text{1});
  end
  if ! reply{1}
    error ("flintpm:error", "flintpm: %s", reply{2});
  elseif nargout > 1 && iscell (reply{2})
    varargout = reply{2};
  else
    varargout = reply(2);
  end
end

function text = flintpm_quoted (text)
  text = ['"', strrep(strrep (strrep (text, '\', '\\'), '"', '\"'), "\n", '\n'), '"'];
end

function text = flintpm_text (value)
  if ischar (value) && rows (value) <= 1
    text = value;
  elseif iscell (value)
    text = ["[", strjoin(cellfun (@flintpm_text, value(:)', "UniformOutput", false), ", "), "]"];
  elseif ! (isnumeric (value) || islogical (value)) || ndims (value) > 2
    error ("flintpm:error", "flintpm: an argument must be a numeric matrix, or one line of text");
  elseif isempty (value)
    text = sprintf ("zeros(%d, %d)", size (value));
  else
    numbers = full (value).'(:).';
    entry = "%.*g";
    fields = flintpm_shortest (real (numbers));
    if isinteger (value)
      [entry, fields] = deal (merge (intmin (class (value)) < 0, "%d", "%u"), numbers);
    elseif iscomplex (value)
      [entry, fields] = deal ("%.*g+%.*g*1i", [fields; flintpm_shortest(imag (numbers))]);
    end
    text = sprintf ([repmat([entry, ","], 1, columns (value) - 1), entry, ";"], fields)(1:end - 1);
    text = merge (isscalar (value), text, ["[", text, "]"]);
  end
end

% Each number, below the fewest digits that read back as it.
function fields = flintpm_shortest (numbers)
  digits = repmat (17, size (numbers));
  for count = merge (isa (numbers, "single"), [9, 8, 7, 6], [16, 15])
    back = sscanf (sprintf (sprintf ("%%.%dg ", count), numbers), "%f").';
    digits(cast (back, merge (isa (numbers, "single"), "single", "double")) == numbers) = count;
  end
  fields = [digits; double(numbers)];
end

% The pipes count as idle only between calls, so a call that was interrupted is never taken for the next.
function reply = flintpm_ask (request)
  persistent pipes = [] idle = false;
  mlock ();
  if ! (idle && all (ismember (pipes, fopen ("all"))) && numel (regexp (fopen (pipes(1)), "flintpm-")))
    for pipe = pipes(ismember (pipes, fopen ("all")))
      if numel (regexp (fopen (pipe), "flintpm-"))
        fclose (pipe);
      end
    end
    [status, folder] = system ('"${FLINTPM:-flintpm}" client octave --connect');
    if status
      error ("flintpm:error", "flintpm: the program did not start: put it on the PATH, or name it in FLINTPM");
    end
    pipes = [fopen([strtrim(folder), "/requests"], "w"), fopen([strtrim(folder), "/replies"], "r")];
  end
  idle = false;
  fputs (pipes(1), [request, "\n"]);
  fflush (pipes(1));
  % fgetl looks one character past the end of a line, so an empty line follows each reply.
  reply = "";
  while ischar (reply) && isempty (reply)
    reply = fgetl (pipes(2));
  end
  if ! ischar (reply)
    error ("flintpm:error", "flintpm: the program has ended; the next call starts it again");
  end
  idle = true;
end
