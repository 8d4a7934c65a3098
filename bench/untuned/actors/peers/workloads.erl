%% The workloads of ../programs in Erlang: erl -noshell -s workloads main NAME, with n on standard input.
-module(workloads).
-export([main/1]).
-compile({inline, [draw/1]}).

main([Name]) ->
    {ok, [N]} = io:fread("", "~d"),
    io:format("~b~n", [run(Name, N)]),
    halt().

draw(Seed) -> Seed * 16807 rem 2147483647.

gather(0, Total) -> Total;
gather(Left, Total) -> receive X -> gather(Left - 1, Total + X) end.

run(chameneos, N) ->
    Main = self(),
    Mall = spawn(fun() -> mall(N, Main) end),
    [spawn(fun() -> creature(Mall, I rem 3, 0) end) || I <- lists:seq(0, 49)],
    {Colours, Meetings} = lists:unzip([receive Entry -> Entry end || _ <- lists:seq(0, 49)]),
    3 * lists:sum(Meetings) + lists:sum(Colours) rem 3;
run(big, N) ->
    Main = self(),
    All = [spawn(fun() -> receive {start, Peers} -> member(Id, Peers, N, Id + 1, 0, Main) end end)
           || Id <- lists:seq(0, 119)],
    [begin M ! {start, list_to_tuple(All)}, M ! {pong, 0} end || M <- All],
    gather(120, 0);
run(bank, N) ->
    All = [spawn(fun() -> account(1000000000) end) || _ <- lists:seq(1, 1000)],
    teller(list_to_tuple(All), N, 0, 1),
    lists:sum([begin A ! {balance, self()}, receive B -> I * B end end || {I, A} <- lists:zip(lists:seq(1, 1000), All)]);
run(sortedlist, N) ->
    Main = self(),
    Keeper = spawn(fun() -> keeper([]) end),
    [spawn(fun() -> Main ! worker(Keeper, Id, N, Id + 1, 0) end) || Id <- lists:seq(0, 19)],
    gather(20, 0);
run(cobweb, N) ->
    tree(N, 1);
run(sor, N) ->
    Main = self(),
    Strip = fun(Id) ->
        Rows = [[float(((Id * N + I) * 31 + J * J) rem 101) || J <- lists:seq(0, 8 * N - 1)] || I <- lists:seq(0, N - 1)],
        receive {start, Peers} ->
            Main ! strip(Rows, Id * N, 0, element((Id + 7) rem 8 + 1, Peers), element((Id + 1) rem 8 + 1, Peers))
        end
    end,
    All = [spawn(fun() -> Strip(Id) end) || Id <- lists:seq(0, 7)],
    [S ! {start, list_to_tuple(All)} || S <- All],
    gather(8, 0).

mall(0, Census) -> receive {First, _} -> First ! {leave, Census}, mall(0, Census) end;
mall(Left, Census) ->
    receive {First, Colour} -> receive {Second, _} -> Second ! {meet, First, Colour} end end,
    mall(Left - 1, Census).

creature(Mall, Colour, Met) ->
    Mall ! {self(), Colour},
    receive
        {meet, Other, Theirs} ->
            Mixed = (6 - Colour - Theirs) rem 3,
            Other ! {change, Mixed},
            creature(Mall, Mixed, Met + 1);
        {change, Mixed} -> creature(Mall, Mixed, Met + 1);
        {leave, Census} -> Census ! {Colour, Met}
    end.

member(Id, All, Left, Seed, Sum, Sink) ->
    receive
        {ping, From} -> From ! {pong, Id}, member(Id, All, Left, Seed, Sum, Sink);
        {pong, Who} when Left =:= 0 -> Sink ! Sum + Who, member(Id, All, 0, Seed, Sum, Sink);
        {pong, Who} ->
            S = draw(Seed),
            element(S rem 120 + 1, All) ! {ping, self()},
            member(Id, All, Left - 1, S, Sum + Who, Sink)
    end.

account(Balance) ->
    receive
        {pay, Amount, Payee, Teller} ->
            Payee ! {deposit, Amount, self()},
            receive done -> Teller ! done end,
            account(Balance - Amount);
        {deposit, Amount, From} -> From ! done, account(Balance + Amount);
        {balance, From} -> From ! Balance
    end.

teller(All, Left, Pending, Seed) when Left > 0, Pending < 200 ->
    S = draw(Seed),
    From = S rem 800,
    element(From + 1, All) ! {pay, S rem 997, element(From + 2 + S div 800 rem (999 - From), All), self()},
    teller(All, Left - 1, Pending + 1, S);
teller(_, 0, 0, _) -> ok;
teller(All, Left, Pending, Seed) -> receive done -> teller(All, Left, Pending - 1, Seed) end.

insert([Head | Tail], X) when Head < X -> [Head | insert(Tail, X)];
insert(List, X) -> [X | List].

contains([Head | Tail], X) when Head < X -> contains(Tail, X);
contains([X | _], X) -> true;
contains(_, _) -> false.

keeper(List) ->
    receive
        {insert, X, From} -> From ! false, keeper(insert(List, X));
        {contains, X, From} -> From ! contains(List, X), keeper(List)
    end.

worker(_, _, 0, _, Sum) -> Sum;
worker(Keeper, Id, Left, Seed, Sum) ->
    S = draw(Seed),
    X = S div 10 rem 500 * 20 + Id,
    Keeper ! {case S rem 10 of 0 -> insert; _ -> contains end, X, self()},
    receive
        true -> worker(Keeper, Id, Left - 1, S, Sum + X);
        false -> worker(Keeper, Id, Left - 1, S, Sum)
    end.

work(Seed, 0) -> Seed;
work(Seed, Steps) -> work(draw(Seed), Steps - 1).

tree(Size, Seed) -> S = work(Seed, 1 + Seed rem 400), gather(branch(self(), Size - 1, S, 0), S rem 1000).

branch(_, 0, _, Children) -> Children;
branch(Self, Left, Seed, Children) ->
    S = draw(Seed),
    Share = 1 + S rem Left,
    spawn(fun() -> Self ! tree(Share, S div 3 + 1) end),
    branch(Self, Left - Share, S, Children + 1).

strip(Rows, _, 200, _, _) -> trunc(lists:foldl(fun erlang:'+'/2, 0.0, lists:append(Rows)) * 1.0e3);
strip(Rows, Top, K, Up, Down) ->
    Up ! {south, hd(Rows)},
    Down ! {north, lists:last(Rows)},
    Above = receive {north, A} -> A end,
    Below = receive {south, B} -> B end,
    strip(sweep(Above, Rows ++ [Below], Top + K), Top, K + 1, Up, Down).

sweep(_, [_], _) -> [];
sweep(Above, [Row | [Below | _] = Rest], Colour) ->
    Relaxed = case Colour rem 2 of
        0 -> relax(Above, Row, Below);
        1 -> [hd(Row) | relax(tl(Above), tl(Row), tl(Below))]
    end,
    [Relaxed | sweep(Row, Rest, Colour + 1)].

relax([_, N | Above], [W, X | [E | _] = Row], [_, S | Below]) ->
    [W, 0.3125 * (N + S + W + E) - 0.25 * X | relax(Above, Row, Below)];
relax(_, Row, _) -> Row.
