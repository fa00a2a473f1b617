"""What every comparative design shares. It knows no endpoint and no layout."""
