"""What a colorimeter can and cannot tell: regions and bodies of metamers."""
