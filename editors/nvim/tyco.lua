-- Starts tyco-lsp for TyCO, Pict and ABCL/ST. Copy this file to ~/.config/nvim/plugin/.
local filetypes = { tyco = 'tyco', pi = 'pict', abcl = 'abcl' }
local comments = { tyco = '-- %s', pict = '{- %s -}', abcl = '; %s' }
-- What a name has besides letters, digits and _. Completion replaces the word before the cursor.
local in_names = { tyco = "'", pict = "'", abcl = '-,+,*,/,<,>,=,?,.,&,%,$' }
local client

for suffix, filetype in pairs(filetypes) do
  vim.api.nvim_create_autocmd({ 'BufRead', 'BufNewFile' }, {
    pattern = '*.' .. suffix,
    command = 'setlocal filetype=' .. filetype,
  })
end

vim.api.nvim_create_autocmd('BufRead', {
  command = [[if getline(1) =~# '^#!.*\<tyco\>' | setfiletype tyco | endif]],
})

vim.api.nvim_create_autocmd('FileType', {
  pattern = vim.tbl_values(filetypes),
  callback = function()
    local config = { name = 'tyco', cmd = { 'tyco-lsp' }, root_dir = vim.fn.getcwd() }
    if type(vim.lsp.inlay_hint) == 'table' then -- from Neovim 0.10
      config.on_attach = function(_, buffer) vim.lsp.inlay_hint.enable(true, { bufnr = buffer }) end
    end
    vim.bo.commentstring = comments[vim.bo.filetype]
    vim.bo.iskeyword = '@,48-57,_,192-255,' .. in_names[vim.bo.filetype]
    vim.bo.omnifunc = 'v:lua.vim.lsp.omnifunc'
    vim.bo.tagfunc = 'v:lua.vim.lsp.tagfunc'
    if vim.bo.filetype == 'tyco' then
      vim.keymap.set('i', '<C-s>', vim.lsp.buf.signature_help, { buffer = true })
      vim.api.nvim_buf_create_user_command(0, 'TycoFormat', function()
        (vim.lsp.buf.format or vim.lsp.buf.formatting_sync)() -- the second is before Neovim 0.8
      end, {})
    end
    if vim.lsp.start then
      vim.lsp.start(config)
    else -- before Neovim 0.8
      client = client and vim.lsp.get_client_by_id(client) and client or vim.lsp.start_client(config)
      if client then vim.lsp.buf_attach_client(0, client) end
    end
  end,
})
