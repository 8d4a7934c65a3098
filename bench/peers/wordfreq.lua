-- examples/wordfreq.tyco in Lua: lua5.4 wordfreq.lua FILE
local counts, words = {}, {}
for word in assert(io.open(arg[1], "rb")):read("a"):gmatch("%S+") do
  local count = counts[word]
  if not count then words[#words + 1] = word end
  counts[word] = (count or 0) + 1
end
table.sort(words, function(a, b)
  local m, n = counts[a], counts[b]
  if m ~= n then return m > n end
  return a < b
end)
for _, word in ipairs(words) do io.write(counts[word], " ", word, "\n") end
