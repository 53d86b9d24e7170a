"""The action table, one module a menu. It feeds the menus, the toolbar, the keys and the help sheet."""
