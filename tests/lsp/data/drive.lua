-- Edits two files in Neovim as a user would, with editors/nvim/tyco.lua loaded.
local function await_errors(count)
  assert(vim.wait(20000, function() return #vim.diagnostic.get(0) == count end, 10),
    'diagnostics: ' .. vim.inspect(vim.diagnostic.get(0)))
end

local function ask(method, more)
  local params = vim.tbl_extend('force', vim.lsp.util.make_position_params(0, 'utf-16'), more or {})
  local _, reply = next(assert(vim.lsp.buf_request_sync(0, method, params, 20000)))
  return assert(reply.result, vim.inspect(reply))
end

local function type_keys(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), 'x', false)
end

local function drive()
  vim.cmd('edit main.tyco')
  await_errors(1)
  local wrong = vim.diagnostic.get(0)[1]
  vim.api.nvim_buf_set_text(0, wrong.lnum, wrong.col, wrong.end_lnum, wrong.end_col, { 'Show' })
  await_errors(0)
  vim.api.nvim_win_set_cursor(0, { wrong.lnum + 1, wrong.col })
  assert(ask('textDocument/hover').contents.value:find('Prints a number.', 1, true))
  type_keys('<C-]>')
  assert(vim.fn.expand('%:t') == 'show.tyco', 'no jump to the definition')
  vim.lsp.util.apply_workspace_edit(ask('textDocument/rename', { newName = 'Print' }), 'utf-16')
  vim.cmd('wall')
  vim.cmd('edit messy.tyco')
  await_errors(1)
  vim.fn.search('wrong')
  vim.cmd('TycoFormat')
  assert(vim.fn.expand('<cword>') == 'wrong', 'the cursor has moved')
  vim.cmd('write')
  type_keys('i<C-s>')
  assert(vim.wait(20000, function() return #vim.api.nvim_list_wins() == 2 end, 10), 'no signature')
  local shown = vim.api.nvim_buf_get_lines(vim.fn.winbufnr(2), 0, -1, false)
  assert(table.concat(shown):find('Print(n: int)', 1, true), vim.inspect(shown))
  for _, case in ipairs({
    { 'wrong.pi', '{- %s -}', "x'" }, { 'wrong.abcl', '; %s', 'x-y' }, { 'script', '-- %s', "x'" },
  }) do
    vim.cmd('edit ' .. case[1])
    await_errors(1)
    assert(vim.bo.commentstring == case[2], vim.bo.commentstring)
    vim.fn.search('x')
    assert(vim.fn.expand('<cword>') == case[3], vim.fn.expand('<cword>'))
  end
end

local ok, problem = pcall(drive)
if not ok then io.stderr:write(tostring(problem), '\n') end
vim.cmd(ok and 'qall!' or 'cquit')
