-- Run by tests/lsp/main.rs inside a headless Neovim, on a file with a misspelt name after non-ASCII text.
-- It takes the quick fix, renames, formats and saves, all through Neovim's own client.

local function wait_for(what, condition)
  assert(vim.wait(30000, condition, 10), "no " .. what)
end

local function first_line()
  return vim.api.nvim_buf_get_lines(0, 0, 1, true)[1]
end

local function session()
  wait_for("diagnostic", function() return #vim.diagnostic.get(0) == 1 end)
  local mistake = vim.diagnostic.get(0)[1]
  assert(first_line():sub(mistake.col + 1, mistake.end_col) == "cuont", "wrong position")

  vim.api.nvim_win_set_cursor(0, { 1, mistake.col })
  vim.ui.select = function(choices, _, choose) choose(choices[1]) end
  vim.lsp.buf.code_action()
  wait_for("quick fix", function() return #vim.diagnostic.get(0) == 0 end)

  vim.lsp.buf.rename("total")
  wait_for("rename", function() return first_line():find("ECHO +total") ~= nil end)

  local format = vim.lsp.buf.format or vim.lsp.buf.formatting_sync
  format()
  vim.cmd("write")
end

local succeeded, problem = pcall(session)
if not succeeded then
  io.stderr:write(problem)
end
vim.cmd(succeeded and "qall!" or "cquit")
