/**
 * The program of the Perl co-process. A frame is a 32-bit length, then fields that each have one.
 *
 * A request is `OPERATION, PACKAGE, DIRECTORY, ARGUMENTS...`, and ends with `done, VALUES...` or
 * `failed, PLACE, MESSAGE`. Before that may come `vprint, PLACE, TEXT`, and the questions `vexpr, PLACE, TEXT`,
 * `vports, PLACE, MODULE, FILE` and `directive, PLACE, LINE`. New requests are served until a question gets its `answer`
 * or `refusal`. The files that the code has loaded come in `required, PLACE, PATHS...`.
 */
export const serverProgram = String.raw`
package VpTs;

# First in the file, so that the user's code sees none of our lexicals and pragmas.
sub compile { eval shift }

open my $requests, '<&=', 3 or die "requests: $!";
open my $replies, '>&=', 4 or die "replies: $!";
open my $stdout, '>&', \*STDOUT or die "stdout: $!";
binmode $_ for $requests, $replies;
sub unbuffer { my $selected = select shift; $| = 1; select $selected }
unbuffer($replies);

my $server = $$;
my %environment = %ENV;
my @search_path = @INC;
my (%saved, %reported, $current, $unsent);
our ($running, $died_at, $exited, @values);

sub bytes { my $text = defined $_[0] ? "$_[0]" : ''; utf8::encode($text) if utf8::is_utf8($text); $text }
sub frame { pack 'N/a*', pack '(N/a*)*', map { bytes($_) } @_ }

sub send_frame {
  CORE::exit(0) if $$ != $server;
  unbuffer(\*STDOUT);
  local ($,, $\);
  print {$replies} $unsent, frame(@_);
  $unsent = '';
}

sub receive_frame {
  read($requests, my $size, 4) == 4 or CORE::exit(0);
  read($requests, my $body, unpack 'N', $size);
  unpack '(N/a*)*', $body;
}

# Gives the innermost line on the call stack whose file name starts with the argument.
sub place {
  for (my $depth = 1; my (undef, $file, $line) = caller $depth; $depth++) {
    return "$file line $line" if index("$file ", $_[0]) == 0;
    last if $file eq '-e' && (caller $depth)[3] eq 'VpTs::serve';
  }
  '';
}

# A package does not hold the special variables, so they are swapped when another template's turn comes.
sub switch_to {
  my ($package, $directory) = @_;
  return if $package eq $current;
  opendir my $here, '.';
  $saved{$current} = [$here, {%ENV}, [@INC], scalar(select), $_, $/, $\, $,, $", $;] if $current =~ /Template/;
  my $state = delete $saved{$package};
  $state ||= [$directory, \%environment, \@search_path, 'main::STDOUT', undef, "\n", undef, undef, ' ', "\034"];
  (my ($place, $variables, $path, $selected), $_, $/, $\, $,, $", $;) = @$state;
  chdir $place;
  %ENV = %$variables;
  @INC = @$path;
  open STDOUT, '>&', $stdout;
  binmode STDOUT;
  unbuffer(\*STDOUT);
  select $selected;
  $current = $package;
}

sub ask {
  my $kind = shift;
  my $package = $current;
  send_frame($kind, place($running), @_);
  my ($outcome, @fields) = serve();
  switch_to($package);
  die "$fields[0]\n" if $outcome eq 'refusal';
  @fields;
}

sub main::vprint {
  return print STDOUT @_ if $current =~ /Ep3/;
  my @frame = ('vprint', place($running), join '', map { bytes($_) } @_);
  length $unsent > 16384 ? send_frame(@frame) : ($unsent .= frame(@frame));
  1;
}

sub directive { ask('directive', $_[0]); 1 }

sub main::vexpr { 0 + (ask('vexpr', $_[0]))[0] }

sub main::vports {
  my ($location, @fields) = ask('vports', $_[0], $_[1]);
  my $ports = bless { '!location' => $location, '!list' => [] }, 'VP3::Ports';
  while (my ($name, $dir, $direction, @range) = splice @fields, 0, 5) {
    my ($msb, $lsb) = map { length $_ ? 0 + $_ : undef } @range;
    my %port = (name => $name, dir => 0 + $dir, direction => $direction, msb => $msb, lsb => $lsb);
    push @{ $ports->{'!list'} }, $ports->{$name} = bless \%port, 'VP3::Port';
  }
  $ports;
}
sub VP3::Ports::all_ports { $_[0]{'!list'} }
sub VP3::Ports::location { $_[0]{'!location'} }

*CORE::GLOBAL::exit = sub (;$) {
  CORE::exit($_[0] || 0) if $$ != $server;
  $exited ||= [place('vp-ts-code-'), 'the code called exit'];
  die "exit\n";
};

# A required file without a package line defines its subs in main.
sub find_sub {
  for my $name ($current . "::$_[0]", "main::$_[0]") { return \&$name if defined &$name }
  undef;
}

sub forward_to_main {
  (my $name = our $AUTOLOAD) =~ s/.*:://;
  return if $name eq 'DESTROY';
  # Under EP3, the directives are methods that take their whole line.
  return directive($_[1]) if ref $_[0] eq $current && $_[1] =~ /^\s*\@\Q$name\E\b/ && !find_sub($name);
  goto &{ find_sub($name) || die "Undefined subroutine &$name called\n" };
}

sub run {
  my ($name, $prefix, $code) = @_;
  $running = "$name ";
  my $value = compile("package $current; $prefix\n#line 1 \"$name\"\n$code");
  die $@ if ref $@ || $@ ne '';
  $value;
}

my %operations = (
  open => sub {
    *{ $current . "::$_" } = \&{"main::$_"} for qw(vprint vexpr vports);
    *{ $current . '::AUTOLOAD' } = \&forward_to_main;
    ();
  },
  run => sub { run($_[0], '', $_[1]); () },
  strict => sub { run($_[0], 'use strict;', $_[1]); () },
  value => sub { my $value = run($_[0], '', $_[1]); ($value ? 1 : 0, $value) },
  defines => sub { find_sub($_[0]) ? 1 : 0 },
  call => sub { my ($name, $text) = @_; find_sub($name)->($text); () },
  method => sub {
    my ($name, $text) = @_;
    find_sub($name)->($saved{"object of $current"} ||= bless({}, $current), $text);
    ();
  },
  words => sub {
    my ($name, $code, $count, @words) = @_;
    my $variables = join ',', map { '$' . $_ } splice @words, 0, $count;
    local @values = splice @words, 0, $count;
    my $program = run($name, "use strict; sub { my ($variables) = \@VpTs::values;", "$code\n}");
    for my $word (@words) {
      local $_ = $word;
      { $program->() }
      $word = $_;
    }
    @words;
  },
);

# A relative path starts where the code has left the working directory, which only Perl 5.30 and later can tell us.
sub report_required {
  my @paths = grep { defined && !ref && !$reported{$_}++ && -f } values %INC or return;
  my $here = defined &Internals::getcwd ? Internals::getcwd() : '.';
  $unsent .= frame('required', '', map { m{^/} ? $_ : "$here/$_" } @paths);
}

sub serve {
  while (1) {
    my ($operation, @fields) = receive_frame();
    return ($operation, @fields) if !$operations{$operation};
    switch_to(splice @fields, 0, 2);
    local ($running, $died_at, $exited, $@) = ('no code');
    my ($finished, @result);
    # The bare block catches a stray next or last.
    {
      local $SIG{__DIE__} = sub { $died_at = place('vp-ts-code-') || $died_at };
      $finished = eval { @result = $operations{$operation}->(@fields); 1 };
    }
    my $failure = $exited || !$finished && [$died_at, "$@" || 'next or last outside a loop'];
    report_required();
    send_frame($failure ? ('failed', @$failure) : ('done', @result));
  }
}

serve();
`;
