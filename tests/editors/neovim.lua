-- Does in Neovim what a user would, and looks at what Neovim then shows.

local function await(what, condition)
  assert(vim.wait(30000, condition, 20), 'timed out: ' .. what)
end

local function hasDiagnostic(buffer, text)
  for _, diagnostic in ipairs(vim.diagnostic.get(buffer)) do
    if diagnostic.message:find(text, 1, true) then return diagnostic end
  end
end

local function moveTo(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, 'c') > 0, 'not in the buffer: ' .. pattern)
end

local function ask(method)
  local position = vim.lsp.util.make_position_params(0, 'utf-16')
  local _, response = next(vim.lsp.buf_request_sync(0, 'textDocument/' .. method, position, 30000))
  return response.result
end

local function completions()
  return vim.tbl_map(function(item) return item.label end, ask('completion').items)
end

local function run()
  vim.cmd('edit light_vs.hlsl')
  local vertex = vim.api.nvim_get_current_buf()
  vim.cmd('edit light_ps.hlsl')
  local pixel = vim.api.nvim_get_current_buf()

  -- The text is never saved. The emoji is 4 bytes, 2 code units and 1 character.
  vim.cmd('%s/return tint/return \\/* 🙂 *\\/ tnit/')
  await('an error', function() return hasDiagnostic(pixel, "did you mean 'tint'") end)
  local typo = hasDiagnostic(pixel, 'tnit')
  assert(vim.fn.getline(typo.lnum + 1):sub(typo.col + 1, typo.end_col) == 'tnit')
  vim.cmd('%s/tnit/tint/')

  vim.cmd('%s/: NORMAL/: TANGENT/')
  await('a mismatch in both files', function()
    return hasDiagnostic(pixel, 'takes TANGENT0') and hasDiagnostic(vertex, 'takes TANGENT0')
  end)
  vim.cmd('%s/: TANGENT/: NORMAL/')
  await('no diagnostics', function() return #vim.diagnostic.get() == 0 end)

  moveTo([[input\.\zsnormal]])
  assert(vim.deep_equal(completions(), { 'position', 'normal' }))

  moveTo('tint')
  vim.lsp.buf.hover()
  await('a hover window', function() return #vim.api.nvim_list_wins() == 2 end)
  local popup = vim.api.nvim_win_get_buf(vim.api.nvim_list_wins()[2])
  assert(table.concat(vim.api.nvim_buf_get_lines(popup, 0, -1, true)):find('offset 80', 1, true))

  vim.lsp.buf.rename('paint')
  await('the rename', function() return vim.fn.search('paint', 'cw') > 0 end)
  await('the change to the include', function() return #ask('definition') > 0 end)
  vim.lsp.buf.definition()
  await('the jump', function() return vim.fn.expand('%:t') == 'common.hlsli' end)
  assert(vim.fn.expand('<cword>') == 'paint')

  vim.ui.select = function(items, _, choose) choose(items[1]) end
  vim.lsp.buf.code_action()
  await('the C++ struct', function() return vim.fn.getreg('"'):find('float paint[4];', 1, true) end)

  vim.cmd('edit scene.toml')
  moveTo([[values = { \zs]])
  assert(vim.tbl_contains(completions(), 'paint'))
end

local passed, failure = xpcall(run, debug.traceback)
print(passed and 'neovim: ok\n' or failure .. '\n')
vim.cmd(passed and 'qall!' or 'cquit')
