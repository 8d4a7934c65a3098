-- The message workloads of ../programs in Haskell: workloads NAME, with n on standard input.
{-# LANGUAGE BangPatterns, LambdaCase #-}
import Control.Concurrent
import Control.Monad
import Data.Bits
import Data.Sequence (Seq (..), (|>))
import System.Environment

ring :: Int -> IO Int
ring n = do
  done <- newEmptyMVar
  first <- newEmptyMVar
  let node i self next = takeMVar self >>= \hops ->
        if hops == (0 :: Int) then putMVar done i else (putMVar next $! hops - 1) >> node i self next
      link self i = do
        next <- if i == 503 then pure first else newEmptyMVar
        next <$ forkIO (node i self next)
  foldM_ link first [1 .. 503]
  putMVar first n
  takeMVar done

calls :: Int -> IO Int
calls n = do
  counter <- newEmptyMVar
  reply <- newEmptyMVar
  let serve !total = takeMVar counter >>= \(k, r) -> (putMVar r $! total + k) >> serve (total + k)
      call !k = putMVar counter (k, reply) >> takeMVar reply
      client 0 = call 0
      client i = call (i `rem` 7) >> client (i - 1)
  forkIO (serve 0)
  client n

total :: MVar Int -> Int -> Int -> IO Int
total _ 0 !acc = pure acc
total self left !acc = takeMVar self >>= \k -> total self (left - 1) (acc + k)

fanin :: Int -> IO Int
fanin n = do
  sink <- newEmptyMVar
  let producer k = when (k > 0) (putMVar sink k >> producer (k - 1))
  replicateM_ 100 (forkIO (producer n))
  total sink (100 * n) 0

tree :: Int -> Int -> MVar Int -> IO ()
tree !first 1 parent = putMVar parent first
tree first size parent = do
  mine <- newEmptyMVar
  let part = size `quot` 10
  forM_ [0 .. 9] $ \i -> forkIO (tree (first + i * part) part mine)
  total mine 10 0 >>= putMVar parent

sieve :: Int -> IO Int
sieve n = do
  first <- newEmptyMVar
  forkIO (mapM_ (putMVar first) [2 .. n] >> putMVar first 0)
  let sift self prime out = takeMVar self >>= \k ->
        if k == 0 then putMVar out 0 else when (k `rem` prime /= 0) (putMVar out k) >> sift self prime out
      end self !count = takeMVar self >>= \k ->
        if k == 0 then pure count else do
          next <- newEmptyMVar
          forkIO (sift self k next)
          end next (count + 1)
  end first 0

idle :: Int -> IO Int
idle n = do
  end <- newEmptyMVar
  let link next _ = do
        self <- newEmptyMVar
        self <$ forkIO (takeMVar self >>= \hops -> putMVar next $! hops + 1)
  first <- foldM link end [1 .. n]
  putMVar first 0
  takeMVar end

-- Sums the results of an action for n, n - 1, ... 1.
sumFor :: Int -> (Int -> IO Int) -> IO Int
sumFor n action = go n 0
  where go 0 !acc = pure acc
        go i !acc = action i >>= \k -> go (i - 1) (acc + k)
{-# INLINE sumFor #-}

philosophers :: Int -> IO Int
philosophers n = do
  done <- newEmptyMVar
  forks <- replicateM 20 $ do
    taken <- newEmptyMVar
    dropped <- newEmptyMVar
    let serve !uses = takeMVar taken >>= \r -> putMVar r uses >> takeMVar dropped >> serve (uses + 1)
    (taken, dropped) <$ forkIO (serve 0)
  forM_ ((head forks, last forks) : zip forks (tail forks)) $ \((take1, drop1), (take2, drop2)) -> forkIO $ do
    reply <- newEmptyMVar
    putMVar done <=< sumFor n $ \_ -> do
      a <- putMVar take1 reply >> takeMVar reply
      b <- putMVar take2 reply >> takeMVar reply
      a + b <$ (putMVar drop1 () >> putMVar drop2 ())
  total done 20 0

data Access = Put !Int !(MVar Int) | Get !(MVar Int)

buffer :: Int -> IO Int
buffer n = do
  self <- newEmptyMVar
  done <- newEmptyMVar
  let serve !items !blocked !waiting = takeMVar self >>= \case
        Put k r | w :<| ws <- waiting -> putMVar w k >> putMVar r 0 >> serve items blocked ws
                | length items < 50 -> putMVar r 0 >> serve (items |> k) blocked waiting
                | otherwise -> serve (items |> k) (blocked |> r) waiting
        Get r -> case (items, blocked) of
          (Empty, _) -> serve items blocked (waiting |> r)
          (k :<| ks, Empty) -> putMVar r k >> serve ks blocked waiting
          (k :<| ks, b :<| bs) -> putMVar r k >> putMVar b 0 >> serve ks bs waiting
      client request = newEmptyMVar >>= \r -> sumFor n (\k -> (putMVar self $! request k r) >> takeMVar r)
  forkIO (serve Empty Empty Empty)
  replicateM_ 40 (forkIO (void (client Put)) >> forkIO (client (const Get) >>= putMVar done))
  total done 40 0

safe :: Int -> Int -> Int -> Bool
safe 0 !_ !_ = True
safe board column distance =
  c /= column && c /= column - distance && c /= column + distance && safe (shiftR board 4) column (distance + 1)
  where c = board .&. 15

search :: Int -> Int -> Int -> IO Int
search !n !board !row
  | row == n = pure 1
  | row < 3 = do
      mine <- newEmptyMVar
      started <- each $ \next -> 1 <$ forkIO (search n next (row + 1) >>= putMVar mine)
      total mine started 0
  | otherwise = each $ \next -> search n next (row + 1)
  where each action = sumFor n $ \c -> if safe board c 1 then action (board * 16 + c) else pure 0
        {-# INLINE each #-}

data Ball = Ping !(Chan Ball) | Pong !Int

-- Mailboxes are Chans, since members that filled each other's MVars would deadlock.
ping :: Int -> IO Int
ping n = do
  done <- newEmptyMVar
  members <- replicateM 8 newChan
  forM_ (zip [0 ..] members) $ \(i, self) ->
    let next !seed !left !acc = do
          if left == 0 then putMVar done acc else writeChan (members !! (seed .&. 7)) (Ping self)
          member seed left acc
        member seed left acc = readChan self >>= \case
          Ping from -> writeChan from (Pong i) >> member seed left acc
          Pong k -> next (seed * 75 `rem` 65537) (left - 1) (acc + k)
    in forkIO (next (i + 1) n 0)
  total done 8 0

data Request = Subscribe !Int !(MVar Int) !(MVar Int) | Publish !Int !Int !(MVar Int)

broker :: Int -> IO Int
broker n = do
  self <- newEmptyMVar
  done <- newEmptyMVar
  let serve list = takeMVar self >>= \case
        Subscribe topic s r -> putMVar r 0 >> serve ((topic, s) : list)
        Publish topic k r -> do
          foldM (\ !count s -> count + 1 <$ putMVar s k) 0 [s | (t, s) <- list, t == topic] >>= putMVar r
          serve list
      call request r = (putMVar self $! request r) >> takeMVar r
  forkIO (serve [])
  forM_ [1 .. 16] $ \i -> do
    s <- newEmptyMVar
    forkIO (total s (10 * n) 0 >>= putMVar done)
    newEmptyMVar >>= call (Subscribe (i `rem` 4) s)
  replicateM_ 10 . forkIO $ newEmptyMVar >>= \r -> void (sumFor (4 * n) (\k -> call (Publish (k `rem` 4) k) r))
  total done 16 0

data Insert = Insert !Int !Int !(MVar Int)

leaf :: IO (MVar Insert)
leaf = do
  self <- newEmptyMVar
  forkIO $ do
    Insert mine level first <- takeMVar self
    left <- leaf
    right <- leaf
    putMVar first level
    forever $ takeMVar self >>= \(Insert key depth r) ->
      if key == mine then putMVar r depth
      else putMVar (if key < mine then left else right) $! Insert key (depth + 1) r
  pure self

searchTree :: Int -> IO Int
searchTree n = do
  root <- leaf
  reply <- newEmptyMVar
  let client 0 _ !acc = pure acc
      client left !seed !acc = do
        putMVar root $! Insert (seed `rem` 10000) 0 reply
        takeMVar reply >>= \depth -> client (left - 1) (seed * 75 `rem` 65537) (acc + depth)
  client n 1 0

main :: IO ()
main = do
  [name] <- getArgs
  n <- readLn
  let spawn k = newEmptyMVar >>= \root -> tree 0 k root >> takeMVar root
      Just run = lookup name
        [("ring", ring), ("calls", calls), ("fanin", fanin), ("spawn", spawn), ("sieve", sieve), ("idle", idle),
         ("philosophers", philosophers), ("buffer", buffer), ("queens", \k -> search k 0 0),
         ("ping", ping), ("broker", broker), ("tree", searchTree)]
  run n >>= print
