%% The workloads of ../programs in Erlang: erl -noshell -s workloads main NAME, with n on standard input.
-module(workloads).
-export([main/1]).

main([Name]) ->
    {ok, [N]} = io:fread("", "~d"),
    io:format("~b~n", [run(Name, N)]),
    halt().

run(ring, N) ->
    Main = self(),
    First = spawn(fun() -> receive {next, Next} -> ring_node(1, Next, Main) end end),
    Link = fun(Id, Next) -> spawn(fun() -> ring_node(Id, Next, Main) end) end,
    First ! {next, lists:foldl(Link, First, lists:seq(503, 2, -1))},
    First ! N,
    result();
run(calls, N) -> client(spawn(fun() -> counter(0) end), N);
run(fanin, N) ->
    process_flag(message_queue_data, off_heap),
    Sink = self(),
    [spawn(fun() -> producer(Sink, N) end) || _ <- lists:seq(1, 100)],
    sum(100 * N, 0);
run(spawn, N) -> tree(0, N, self()), result();
run(sieve, N) ->
    Main = self(),
    source(spawn(fun() -> last(0, Main) end), 2, N),
    result();
run(idle, N) -> chain(N, self()) ! 0, result();
run(philosophers, N) ->
    Main = self(),
    Forks = [spawn(fun() -> fork(0) end) || _ <- lists:seq(1, 20)],
    Seats = [{hd(Forks), lists:last(Forks)} | lists:zip(lists:droplast(Forks), tl(Forks))],
    [spawn(fun() -> Main ! dine(A, B, N, 0) end) || {A, B} <- Seats],
    sum(20, 0);
run(buffer, N) ->
    Main = self(),
    Buffer = spawn(fun() -> buffer(0, queue:new(), queue:new()) end),
    [begin spawn(fun() -> put_all(Buffer, N) end), spawn(fun() -> Main ! get_all(Buffer, N, 0) end) end
     || _ <- lists:seq(1, 40)],
    sum(40, 0);
run(queens, N) -> search(N, 0, 0);
run(ping, N) ->
    Main = self(),
    Start = fun(Id) -> receive {members, All} -> next({Id, All, Main}, Id + 1, N, 0) end end,
    Members = [spawn(fun() -> Start(Id) end) || Id <- lists:seq(0, 7)],
    [Member ! {members, list_to_tuple(Members)} || Member <- Members],
    sum(8, 0);
run(broker, N) ->
    Main = self(),
    Broker = spawn(fun() -> broker([]) end),
    [call(Broker, {subscribe, I rem 4, spawn(fun() -> Main ! sum(10 * N, 0) end), Main})
     || I <- lists:seq(1, 16)],
    [spawn(fun() -> publisher(Broker, 4 * N) end) || _ <- lists:seq(1, 10)],
    sum(16, 0);
run(tree, N) -> insert_all(spawn(fun leaf/0), N, 1, 0).

result() -> receive K -> K end.

ring_node(Id, Next, Main) ->
    receive 0 -> Main ! Id; Hops -> Next ! Hops - 1, ring_node(Id, Next, Main) end.

counter(Total) ->
    receive
        {add, K, From} -> From ! Total + K, counter(Total + K);
        {get, From} -> From ! Total, counter(Total)
    end.
client(Counter, 0) -> Counter ! {get, self()}, result();
client(Counter, N) -> Counter ! {add, N rem 7, self()}, result(), client(Counter, N - 1).

producer(_, 0) -> ok;
producer(Sink, N) -> Sink ! N, producer(Sink, N - 1).
sum(0, Total) -> Total;
sum(Left, Total) -> receive K -> sum(Left - 1, Total + K) end.

tree(First, 1, Parent) -> Parent ! First;
tree(First, Size, Parent) ->
    Me = self(), Part = Size div 10,
    [spawn(fun() -> tree(First + I * Part, Part, Me) end) || I <- lists:seq(0, 9)],
    Parent ! sum(10, 0).

source(Out, I, N) when I > N -> Out ! 0;
source(Out, I, N) -> Out ! I, source(Out, I + 1, N).
filter(Prime, Out) ->
    receive
        0 -> Out ! 0;
        K when K rem Prime =/= 0 -> Out ! K, filter(Prime, Out);
        _ -> filter(Prime, Out)
    end.
last(Count, Main) ->
    receive 0 -> Main ! Count; K -> filter(K, spawn(fun() -> last(Count + 1, Main) end)) end.

chain(0, Next) -> Next;
chain(Left, Next) -> chain(Left - 1, spawn(fun() -> receive Hops -> Next ! Hops + 1 end end)).

call(Server, Request) -> Server ! Request, result().

fork(Uses) -> receive {take, From} -> From ! Uses, receive drop -> fork(Uses + 1) end end.
dine(_, _, 0, Total) -> Total;
dine(First, Second, Meals, Total) ->
    A = call(First, {take, self()}),
    B = call(Second, {take, self()}),
    First ! drop, Second ! drop,
    dine(First, Second, Meals - 1, Total + A + B).

%% Waiting holds consumers when Level is under 0, and producers when it is over 50.
buffer(Level, Items, Waiting) ->
    receive
        {put, K, From} when Level < 0 -> From ! 0, buffer(Level + 1, Items, answer(Waiting, K));
        {put, K, From} when Level < 50 -> From ! 0, buffer(Level + 1, queue:in(K, Items), Waiting);
        {put, K, From} -> buffer(Level + 1, queue:in(K, Items), queue:in(From, Waiting));
        {get, From} when Level =< 0 -> buffer(Level - 1, Items, queue:in(From, Waiting));
        {get, From} ->
            {{value, K}, Rest} = queue:out(Items),
            From ! K,
            buffer(Level - 1, Rest, if Level > 50 -> answer(Waiting, 0); true -> Waiting end)
    end.
answer(Waiting, K) -> {{value, First}, Rest} = queue:out(Waiting), First ! K, Rest.
put_all(_, 0) -> ok;
put_all(Buffer, N) -> call(Buffer, {put, N, self()}), put_all(Buffer, N - 1).
get_all(_, 0, Total) -> Total;
get_all(Buffer, N, Total) -> get_all(Buffer, N - 1, Total + call(Buffer, {get, self()})).

safe(0, _, _) -> true;
safe(Board, Column, Distance) ->
    C = Board band 15,
    C =/= Column andalso abs(C - Column) =/= Distance andalso safe(Board bsr 4, Column, Distance + 1).
search(N, _, N) -> 1;
search(N, Board, Row) when Row < 3 ->
    Me = self(),
    sum(length([spawn(fun() -> Me ! search(N, Board * 16 + C, Row + 1) end)
                || C <- lists:seq(1, N), safe(Board, C, 1)]), 0);
search(N, Board, Row) -> columns(N, Board, Row, N, 0).
columns(_, _, _, 0, Total) -> Total;
columns(N, Board, Row, C, Total) ->
    K = case safe(Board, C, 1) of true -> search(N, Board * 16 + C, Row + 1); false -> 0 end,
    columns(N, Board, Row, C - 1, Total + K).

next({_, All, Main} = Me, Seed, Left, Total) ->
    if Left =:= 0 -> Main ! Total; true -> element(Seed rem 8 + 1, All) ! {ping, self()} end,
    member(Me, Seed, Left, Total).
member({Id, _, _} = Me, Seed, Left, Total) ->
    receive
        {ping, From} -> From ! {pong, Id}, member(Me, Seed, Left, Total);
        {pong, K} -> next(Me, Seed * 75 rem 65537, Left - 1, Total + K)
    end.

broker(List) ->
    receive
        {subscribe, Topic, Subscriber, From} -> From ! 0, broker([{Topic, Subscriber} | List]);
        {publish, Topic, K, From} -> From ! length([S ! K || {T, S} <- List, T =:= Topic]), broker(List)
    end.
publisher(_, 0) -> ok;
publisher(Broker, K) -> call(Broker, {publish, K rem 4, K, self()}), publisher(Broker, K - 1).

leaf() ->
    receive {Key, Depth, From} -> From ! Depth, branch(Key, spawn(fun leaf/0), spawn(fun leaf/0)) end.
branch(Mine, Left, Right) ->
    receive
        {Key, Depth, From} when Key < Mine -> Left ! {Key, Depth + 1, From};
        {Key, Depth, From} when Key > Mine -> Right ! {Key, Depth + 1, From};
        {_, Depth, From} -> From ! Depth
    end,
    branch(Mine, Left, Right).
insert_all(_, 0, _, Total) -> Total;
insert_all(Root, N, Seed, Total) ->
    insert_all(Root, N - 1, Seed * 75 rem 65537, Total + call(Root, {Seed rem 10000, 0, self()})).
